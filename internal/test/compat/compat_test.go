package compat_test

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var record = flag.Bool("record", false, "add the present surface to the released one")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// keeps fails for each line of a released file that present lacks.
func keeps(t *testing.T, file string, present []string) {
	t.Helper()
	path := filepath.Join("testdata", file)
	data, err := os.ReadFile(path)
	if err != nil && !*record {
		t.Fatal(err)
	}
	released := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' })
	for _, line := range released {
		if !slices.Contains(present, line) {
			t.Errorf("%s: this was released, and is gone or has changed: %s", path, line)
		}
	}
	if *record {
		all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(released, present))))
		must(0, os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644))
	}
}
