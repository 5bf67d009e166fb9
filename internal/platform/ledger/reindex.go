package ledger

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

const (
	// maxSilence is how long the index is trusted after [Ledger.Reindex] last ran, which is every minute.
	// An earlier version does not run it, so a longer silence may be a rollback.
	maxSilence = 3 * time.Minute

	// recheckAfter follows a pass that found something to mend. It outlasts an earlier version's last workers.
	recheckAfter = 5 * time.Minute

	// passEvery is for what an earlier version of the tool saves, which nothing announces.
	passEvery = 7 * 24 * time.Hour

	parallelCalls = 10
)

var indexStateKey = key{indexPrefix, "state"}

// indexState is zero until the first pass over the records.
type indexState struct {
	// Complete says that a whole pass has found nothing to mend, and no pass has since.
	Complete bool      `json:"complete,omitempty"`
	Seen     time.Time `json:"seen"`

	NextPass time.Time    `json:"next_pass,omitzero"`
	After    *storedEntry `json:"after,omitempty"`  // how far the pass has come
	Behind   bool         `json:"behind,omitempty"` // whether it has found something to mend
}

func (s indexState) silent(now time.Time) bool { return now.Sub(s.Seen) > maxSilence }

// indexState also returns the item's revision.
func (l *Ledger) indexState(ctx context.Context) (indexState, string, error) {
	found, err := l.get(ctx, indexStateKey)
	if err != nil {
		return indexState{}, "", fmt.Errorf("see whether the index is complete: %w", err)
	}
	state, err := decode[indexState](found)
	return state, found.text(attrRevision), err
}

// Indexed reports whether searches use the index. If not, they scan.
func (l *Ledger) Indexed(ctx context.Context) (bool, error) {
	state, _, err := l.indexState(ctx)
	return state.Complete && !state.silent(l.now()), err
}

// distrustIndex has a new pass begin. Its revision keeps one that is under way from ending.
func (l *Ledger) distrustIndex() write {
	state := indexStateKey.stored()
	state[attrRevision] = text(rand.Text())
	return l.put(state, "", nil, nil)
}

var errOvertaken = errors.New("another has written the item meanwhile")

// Reindex goes on with the pass that brings each record's entries in line with it, if one is due, until
// work ends. It returns how many records it has mended. It takes no lease, and changes nothing but the index.
//
// Call it every minute. Set first until a call of this process has succeeded: no process lives through a rollback.
func (l *Ledger) Reindex(ctx, work context.Context, first bool) (mended int, err error) {
	state, revision, err := l.indexState(ctx)
	if err != nil {
		return 0, err
	}
	if first && state.silent(l.now()) {
		state = indexState{}
	}
	for goOn := true; goOn; {
		var pageErr error
		if !l.now().Before(state.NextPass) && work.Err() == nil {
			var n int
			n, pageErr = l.reindexPage(ctx, work, &state)
			mended += n
		} else if l.now().Sub(state.Seen) < maxSilence/6 {
			break
		}
		state.Seen, goOn = l.now(), state.After != nil && work.Err() == nil
		if revision, err = l.saveIndexState(ctx, state, revision); errors.Is(err, errOvertaken) {
			return mended, pageErr
		}
		if err = errors.Join(pageErr, err); err != nil {
			return mended, fmt.Errorf("bring the index up to date: %w", err)
		}
	}
	return mended, nil
}

func (l *Ledger) saveIndexState(ctx context.Context, state indexState, over string) (revision string, err error) {
	stored, err := encode(indexStateKey, state)
	if err != nil {
		return "", err
	}
	revision = rand.Text()
	stored[attrRevision] = text(revision)
	return revision, l.commit(ctx, []write{l.put(stored, "attribute_not_exists(pk) OR revision = :revision", item{":revision": text(over)}, errOvertaken)})
}

// reindexPage moves state on if it gets through the next page. If not, what it has mended is passed over next time.
func (l *Ledger) reindexPage(ctx, work context.Context, state *indexState) (int, error) {
	in := &dynamodb.ScanInput{
		TableName: l.table, ConsistentRead: aws.Bool(true), Limit: aws.Int32(scanPageItems),
		FilterExpression: aws.String("sk = :record"), ExpressionAttributeValues: item{":record": text(sortRecord)},
	}
	if state.After != nil {
		in.ExclusiveStartKey = key{state.After.PK, state.After.SK}.item()
	}
	page, err := l.db.Scan(ctx, in)
	if err != nil {
		return 0, err
	}
	var mended atomic.Int64
	var behind atomic.Bool
	group, going := errgroup.WithContext(work)
	group.SetLimit(parallelCalls)
	for _, found := range page.Items {
		group.Go(func() error {
			if going.Err() != nil {
				return nil //nolint:nilerr // running out of time is no failure
			}
			current, saved, err := l.reindexRecord(ctx, found)
			if !current {
				behind.Store(true)
			}
			if saved {
				mended.Add(1)
			}
			return err
		})
	}
	err = group.Wait()
	if behind.Load() {
		state.Complete, state.Behind = false, true
	}
	switch last := item(page.LastEvaluatedKey); {
	case err != nil || work.Err() != nil:
	case len(last) > 0:
		state.After = &storedEntry{last.text("pk"), last.text("sk")}
	case state.Behind:
		*state = indexState{NextPass: l.now().Add(recheckAfter)}
	default:
		*state = indexState{NextPass: l.now().Add(passEvery), Complete: true}
	}
	return int(mended.Load()), err
}

// reindexRecord reports whether a record's entries were current, and else whether it has mended
// them. One that a worker has, or has saved since it was read, is left to that worker and the next pass.
func (l *Ledger) reindexRecord(ctx context.Context, found item) (current, mended bool, err error) {
	stored, err := decode[lifecycle.Stored](found)
	if errors.Is(err, ErrNewerFormat) {
		return false, false, nil
	}
	if err != nil || stored.ID == "" { // a lease that nothing was saved under
		return err == nil, false, err
	}
	r := stored.Record()
	due := entriesOf(r)
	if found.text(attrIndexed) == due.digest() {
		return true, false, nil
	}
	had, err := l.indexed(ctx, found, r)
	if err != nil {
		return false, false, err
	}
	writes, err := l.indexWrites(r.ID, had, due)
	if err != nil || len(writes) == 0 { // an earlier version has saved it, and changed nothing that it is found by
		return err == nil, false, err
	}
	values := item{":digest": text(due.digest()), ":revision": text(found.text(attrRevision)), ":now": number(l.now().UnixMilli())}
	const unchanged = "revision = :revision AND (attribute_not_exists(lease_until) OR lease_until < :now)"
	err = l.commit(ctx, append(writes, l.update(recordKey(r.ID), "SET index_digest = :digest", unchanged, values, errOvertaken)))
	if errors.Is(err, errOvertaken) || contended(err) {
		return false, false, nil
	}
	return false, err == nil, err
}
