package scenario

// namedFile is a key whose value is a path.
type namedFile struct {
	Place
	path string
}

func (d *decoder) name(path string, at Place) {
	if resolved, err := d.resolve(path); err == nil && d.named != nil {
		*d.named = append(*d.named, namedFile{at, resolved})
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
