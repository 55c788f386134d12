package drills

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Of its two sectors, network.yaml gives the old one a record, and leaves the new one without.
const oldSite, newSite = "4165110001", "4165110002"

type recordFile struct {
	name  string
	body  []byte
	esrds []string
}

// nextFile makes the carrier's next file, of some given ESRDs and a hundred new ones.
func (s stack) nextFile(esrds ...string) recordFile {
	s.Helper()
	*s.files++
	for i := range 100 {
		esrds = append(esrds, fmt.Sprintf("416511%02d%02d", *s.files, i))
	}
	dir := s.TempDir()
	file := recordFile{name: fmt.Sprintf("AB%05dI", *s.files), esrds: esrds}
	sites := filepath.Join(dir, "sites.csv")
	s.must(os.WriteFile(sites,
		[]byte("esrd,address,esn,class\n"+strings.Join(esrds, ",5 KING RD,47,WL2\n")+",5 KING RD,47,WL2\n"), 0o600))
	s.output(exec.Command(s.twin, "records", "build", sites, "--scenario=../network.yaml", "--carrier=abc",
		fmt.Sprint("--sequence=", *s.files), "--out="+dir))
	var err error
	file.body, err = os.ReadFile(filepath.Join(dir, file.name))
	s.must(err)
	return file
}

func (s stack) request(method, path string, body []byte) (status int, answer []byte, err error) {
	port, err := s.services["datasystem"].MappedPort(s.Context(), "9110/tcp")
	if err != nil {
		return 0, nil, err
	}
	request, err := http.NewRequestWithContext(s.Context(), method, "http://127.0.0.1:"+port.Port()+path,
		bytes.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	request.Header.Set("Authorization", "Bearer "+s.token)
	response, err := (&http.Client{Timeout: patience, Transport: &http.Transport{DisableKeepAlives: true}}).Do(request)
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	answer, err = io.ReadAll(response.Body)
	return response.StatusCode, answer, err
}

func (s stack) upload(file recordFile) {
	s.Helper()
	status, answer, err := s.request(http.MethodPut, "/files/"+file.name, file.body)
	s.must(err)
	var receipt struct{ Applied int }
	if json.Unmarshal(answer, &receipt) != nil || status != http.StatusOK || receipt.Applied != len(file.esrds) {
		s.Fatalf("%s was answered with %d: %s", file.name, status, answer)
	}
	for _, esrd := range file.esrds {
		s.acknowledged[esrd] = true
	}
}

// checkRecords wants the carrier's extract to have the scenario's record and every acknowledged one, and no other.
func (s stack) checkRecords() {
	s.Helper()
	status, extract, err := s.request(http.MethodGet, "/extract/bell-363", nil)
	s.must(err)
	if status != http.StatusOK {
		s.Fatalf("the extract was answered with %d: %s", status, extract)
	}
	var held []string
	for _, record := range strings.FieldsFunc(string(extract), func(r rune) bool { return r == '\r' || r == '\n' }) {
		// The ESRD follows the one-letter transaction code.
		if strings.HasPrefix(record[1:], "416511") {
			held = append(held, record[1:11])
		}
	}
	wanted := append([]string{oldSite}, slices.Sorted(maps.Keys(s.acknowledged))...)
	slices.Sort(held)
	if !slices.Equal(held, wanted) {
		s.Errorf("the data system has %d records for %d: it lacks %v, and should not have %v", len(held), len(wanted),
			without(wanted, held), without(held, wanted))
	}
}

func without(esrds, others []string) []string {
	return slices.DeleteFunc(slices.Clone(esrds), func(esrd string) bool { return slices.Contains(others, esrd) })
}
