package index

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/disk"
	"github.com/xtwig/xtwig/internal/files"
)

// Export writes each document of a store to a file in a folder, and nowhere else. It goes on past one that is lost.
func Export(ctx context.Context, store *disk.Store, folder string, o Options) (t Tally, err error) {
	refs, err := store.Select(nil)
	info, statErr := os.Stat(store.Path())
	if err = cmp.Or(err, statErr, os.MkdirAll(folder, 0o777)); err != nil {
		return t, err
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return t, err
	}
	defer root.Close()
	x := exporter{o, root, info, map[string]string{}, bufio.NewWriterSize(nil, 256<<10)}
	for i, ref := range refs {
		if err := context.Cause(ctx); err != nil {
			return t, err
		}
		e, err := ref.Entry()
		if err == nil {
			if err = x.export(e); err != nil {
				err = input.Named(e.FullName(), err)
			}
		}
		if err != nil {
			t.Failed++
			o.Report(err)
		} else {
			t.Added++
		}
		if o.Progress != nil {
			o.Progress(info.Size()/int64(len(refs))*int64(i), info.Size())
		}
	}
	return t, nil
}

type exporter struct {
	Options
	root    *os.Root
	store   fs.FileInfo
	written map[string]string // the documents' names, by their files'
	out     *bufio.Writer
}

// fileOf returns where in the folder a document goes. An archive becomes a folder, and a record a file of its own.
func fileOf(e *disk.Entry) string {
	name := e.Name
	if member := e.Origin.Member; member != "" && strings.HasSuffix(name, "!"+member) {
		name = strings.TrimSuffix(name, "!"+member) + "/" + member
	}
	parts := strings.Split(filepath.ToSlash(input.Unpacked(name[len(filepath.VolumeName(name)):])), "/")
	name = filepath.Join(slices.DeleteFunc(parts, func(part string) bool { return part == ".." })...)
	if extension := filepath.Ext(name); e.Record > 0 {
		return fmt.Sprintf("%s#%d%s", strings.TrimSuffix(name, extension), e.Record, extension)
	}
	return name
}

// export writes a file wholly or not at all. A new one is no more readable than the store, and an old one keeps its mode.
func (x *exporter) export(e *disk.Entry) (err error) {
	name := fileOf(e)
	if other, ok := x.written[name]; ok {
		return fmt.Errorf("it would take the place of %s, as %s", other, name)
	}
	doc, err := e.Open(nil)
	if err != nil {
		return err
	}
	old, err := x.root.Lstat(name)
	if err == nil && (!old.Mode().IsRegular() || os.SameFile(old, x.store)) {
		return fmt.Errorf("%s is in the way, and is no file that can be replaced", name)
	}
	if e.Origin.IsRepaired && old != nil && !x.WriteRepaired {
		return fmt.Errorf("%s is left as it is, since a repair may lose data; export to another folder, or give --write-repaired", name)
	} else if e.Origin.IsRepaired {
		x.Load.Warn(input.Warning{Message: e.FullName() + " is written as --recover repaired it"})
	}
	if err := x.root.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return fmt.Errorf("the folder %s cannot be made inside %s: %w", filepath.Dir(name), x.root.Name(), cmp.Or(errors.Unwrap(err), err))
	}
	temp, mode := filepath.Join(filepath.Dir(name), ".xtwig-"+rand.Text()), x.store.Mode().Perm()&0o666|0o600
	if old != nil {
		mode = 0o600
	}
	file, err := x.root.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	x.out.Reset(file)
	if _, err = doc.Tree().WriteTo(x.out); err == nil {
		err = x.out.Flush()
	}
	if err == nil && old != nil {
		files.KeepOwner(file, old)
		err = cmp.Or(files.KeepAttributes(file, filepath.Join(x.root.Name(), name), func(string) {}), file.Chmod(old.Mode().Perm()), file.Sync())
	}
	if err = cmp.Or(err, file.Close()); err == nil {
		err = x.root.Rename(temp, name)
	}
	if err != nil {
		_ = x.root.Remove(temp)
		return err
	}
	x.written[name] = e.FullName()
	return nil
}
