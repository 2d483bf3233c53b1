package xpath3

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/fileuri"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// files are those that one evaluation may read.
type files struct {
	ctx  context.Context //nolint:containedctx // It lives as long as the call.
	fsys fs.FS
	opts []xtwig.LoadOption
}

func (f *files) nameOf(uri string) (string, error) {
	name, err := fileuri.Path(strings.Clone(uri)) // which may lie in a mapped document, and the caller's files keep
	if name = path.Clean("./" + name); err == nil && (f.fsys == nil || !fs.ValidPath(name)) {
		err = errors.New("it lies outside the files that the caller has provided")
	}
	return name, err
}

func (f *files) load(uri string) (*xdm.Document, error) {
	name, err := f.nameOf(uri)
	if err != nil {
		return nil, err
	}
	file, err := f.fsys.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	doc, err := xtwig.Load(file, append([]xtwig.LoadOption{xtwig.WithContext(f.ctx)}, f.opts...)...)
	return bridge.Document(doc), err
}

func (f *files) read(uri string) (r types.Resource, err error) {
	name, err := f.nameOf(uri)
	if err == nil {
		r.Content, err = fs.ReadFile(f.fsys, name)
	}
	return r, err
}

func (f *files) list(uri string) (members types.Collection, err error) {
	folder, err := f.nameOf(uri)
	if err != nil {
		return members, err
	}
	err = fs.WalkDir(f.fsys, folder, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && strings.EqualFold(path.Ext(name), ".xml") {
			if strings.HasPrefix(uri, "file:") { // so that doc() of the same form finds the same nodes
				name = "/" + name
			}
			members.URIs = append(members.URIs, fileuri.Of(name))
		}
		return err
	})
	return members, err
}
