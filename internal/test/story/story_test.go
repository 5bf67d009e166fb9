package story_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var rewrite = flag.Bool("rewrite", false, "write what does follow into the stories")

// A file has several stories, each after a line "== TITLE".
func TestStories(t *testing.T) {
	for _, path := range must(filepath.Glob("testdata/*.story")) {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".story"), func(t *testing.T) {
			t.Parallel()
			stories := strings.Split(string(must(os.ReadFile(path))), "\n== ")
			if !strings.HasPrefix(stories[0], "#") {
				t.Fatal("the file must begin with a comment, or its first story would not be played")
			}
			for i, story := range stories[1:] {
				title, text, _ := strings.Cut(story, "\n")
				t.Run(title, func(t *testing.T) {
					_, told, err := perform(text, nil)
					switch diff := cmp.Diff(strings.Split(strings.TrimSpace(text), "\n"), strings.Split(strings.TrimSpace(told), "\n")); {
					case err != nil:
						t.Error(err)
					case !strings.Contains(text, "\n>") && !strings.Contains(text, "\nconclude"):
						t.Error("the story expects nothing")
					case *rewrite:
						stories[i+1] = title + "\n" + told
					case diff != "":
						t.Errorf("(-must follow +did follow)\n%s", diff)
					}
				})
			}
			if *rewrite {
				must(0, os.WriteFile(path, []byte(strings.Join(stories, "\n== ")), 0o644))
			}
		})
	}
}
