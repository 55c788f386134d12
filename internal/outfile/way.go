package outfile

import "path/filepath"

// WayTo gives the path by which an output in a folder should name a file, with forward slashes. It follows links in
// the folders, so that the way really leads there.
func WayTo(folder, file string) string {
	resolve := func(path string) string {
		absolute, _ := filepath.Abs(path)
		if resolved, err := filepath.EvalSymlinks(absolute); err == nil {
			return resolved
		}
		return absolute
	}
	target := filepath.Join(resolve(filepath.Dir(file)), filepath.Base(file))
	way, err := filepath.Rel(resolve(folder), target)
	if err != nil {
		return filepath.ToSlash(target)
	}
	return filepath.ToSlash(way)
}
