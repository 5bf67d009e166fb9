package helix_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/pkg/helix"
)

func TestEachUserOfAPageKeepsItsOwnRecord(t *testing.T) {
	const records = `[ {"user_id":"1","last_name":"O\"}]{\\"} ,
		{ "user_id":"2", "groups":[{"id":"]"},[]], "extra":{"a":{}} },{"user_id":"3"}]`
	var want []helix.User
	if err := json.Unmarshal([]byte(records), &want); err != nil {
		t.Fatal(err)
	}
	for _, others := range []string{``, `"note":"[{}]","ids":[[1]],`, `"links":[{"user_id":"9"}],`, `"about":{"self":{}},`} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, `{`+others+`"records":`+records+`,"_metadata":{"page_count":1,"total_count":3}}`)
		}))
		t.Cleanup(server.Close)
		client, err := helix.New(helix.Config{URL: server.URL, Credentials: helix.Static(helix.Credentials{JWT: "token"})})
		if err != nil {
			t.Fatal(err)
		}
		page, err := client.SearchPage(t.Context(), helix.Paging{})
		if diff := cmp.Diff(want, page.Users); err != nil || diff != "" {
			t.Errorf("beside %s: %v\n%s", others, err, diff)
		}
	}
}
