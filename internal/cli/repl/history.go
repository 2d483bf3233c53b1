package repl

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/peterh/liner"
)

// historyVariable names another file for the history. If it is empty, none is kept.
const historyVariable = "XTWIG_HISTORY"

// A historyFile takes each line as it is typed, so that a crash loses none and
// sessions side by side keep each other's. Only its owner can read it, since
// lines hold parts of documents.
type historyFile struct {
	path string // "" keeps nothing
}

func historyPath() string {
	if path, set := os.LookupEnv(historyVariable); set {
		return path
	}
	dir, err := stateDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "xtwig", "history")
}

func stateDir() (string, error) {
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return dir, nil
	}
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return os.UserConfigDir()
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "state"), err
}

// openHistory returns the file, and the latest lines in it.
func openHistory() (*historyFile, []string) {
	h := &historyFile{historyPath()}
	content, _ := os.ReadFile(h.path) // there is none at first, and add reports other faults
	lines := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' })
	kept := lines[max(len(lines)-liner.HistoryLimit, 0):]
	if len(lines) > 2*liner.HistoryLimit {
		_ = os.WriteFile(h.path, []byte(strings.Join(kept, "\n")+"\n"), 0o600) // or it just stays long
	}
	return h, kept
}

// add appends a line, unless it starts with a space. After one failure it gives up.
func (h *historyFile) add(line string) error {
	if h.path == "" || strings.HasPrefix(line, " ") {
		return nil
	}
	err := h.append(line)
	if err != nil {
		h.path = ""
	}
	return err
}

func (h *historyFile) append(line string) error {
	if err := os.MkdirAll(filepath.Dir(h.path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(h.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	if _, err := file.WriteString(line + "\n"); err != nil {
		file.Close()
		return err
	}
	return file.Close()
}
