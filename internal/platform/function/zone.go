package function

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // Lambda's runtime has no zone database
)

// zoneName leaves out what only a system's own database has, such as localtime and posix/UTC.
var zoneName = regexp.MustCompile(`^[A-Z][A-Za-z0-9_+-]*(/[A-Z][A-Za-z0-9_+-]*)*$`)

// ParseZone reads the TimeZone parameter. It refuses on a laptop what would be refused in Lambda.
func ParseZone(name string) (*time.Location, error) {
	if name == "" {
		return nil, errors.New("TimeZone is blank, and must be an IANA zone such as Europe/Berlin or UTC")
	}
	if spelled := spelling(name); spelled != name && zoneName.MatchString(spelled) {
		return nil, fmt.Errorf("TimeZone %.80q must be written %s", name, spelled)
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" || !zoneName.MatchString(name) {
		return nil, fmt.Errorf("TimeZone %.80q is not an IANA zone such as Europe/Berlin or UTC", name)
	}
	return zone, nil
}

// spelling returns a name in the letter case of the system's zone database, if that has it.
// Go prefers that database to the embedded one, and macOS opens its files in any case.
func spelling(name string) string {
	var found []string
	dir := "/usr/share/zoneinfo"
	for part := range strings.SplitSeq(name, "/") {
		entries, _ := os.ReadDir(dir) // without it, the embedded one decides, which minds the case
		i := slices.IndexFunc(entries, func(e os.DirEntry) bool { return strings.EqualFold(e.Name(), part) })
		if i < 0 {
			return name
		}
		found, dir = append(found, entries[i].Name()), filepath.Join(dir, entries[i].Name())
	}
	return strings.Join(found, "/")
}

// Zone returns the stack's time zone, or UTC if that is at fault.
func (s *Settings) Zone() *time.Location {
	zone, err := ParseZone(s.Text("TIME_ZONE", ""))
	if s.Check("TIME_ZONE", err); err != nil {
		return time.UTC
	}
	return zone
}
