package scenario

import "github.com/e911twin/e911twin/internal/outfile"

// namedFile is a key whose value is a path.
type namedFile struct {
	Place
	path string
	// item is set if the path is one of a list.
	item *node
}

func (d *decoder) name(path string, at Place) { d.nameItem(path, at, nil) }

func (d *decoder) nameItem(path string, at Place, item *node) {
	if resolved, err := d.resolve(path); err == nil && d.named != nil {
		*d.named = append(*d.named, namedFile{at, resolved, item})
	}
}

// Inputs lists the scenario's own file, and then every file that it names.
func (f *File) Inputs() []string {
	paths := []string{f.File}
	for _, named := range f.named {
		paths = append(paths, named.path)
	}
	return paths
}

// IsReadFrom reports whether the path, or a symbolic link at it, names the scenario's own YAML file.
func (f *File) IsReadFrom(path string) bool {
	return len(f.sources) > 0 && outfile.SameName(path, f.sources[0].Path)
}
