package e2e_test

import (
	"errors"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

func TestAParallelScanVisitsEachItemOnceAndStopsAtAnError(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(crowd(20, joiner)...)
	scan := func(parallel bool, failure error) (ids []string, err error) {
		err = w.Ledger().Scan(t.Context(), ledger.Visitor{
			Parallel: parallel,
			Record:   func(r lifecycle.Record, _ time.Time) error { ids = append(ids, r.ID); return failure },
			Entry:    func(e history.Entry) error { ids = append(ids, e.ID); return failure },
		})
		return sorted(ids), err
	}
	w.equal("items", must(scan(true, nil))(t), must(scan(false, nil))(t))
	enough := errors.New("enough")
	if ids, err := scan(true, enough); len(ids) != 1 || !errors.Is(err, enough) {
		t.Errorf("it visited %q, and ended with %v", ids, err)
	}
}
