package leaver

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Row is a leaver as a file has them.
type Row struct {
	PersonID, Name, LastDay, LeftAt, Logins, UserIDs, RemovedAt, Hours, ApprovedBy, Present, Detail string

	PossibleLogins, PossibleUserIDs, TenantChecked string

	// These are empty in an export by an earlier version.
	RecordedAt, OnTime, Late string
}

// Columns is the header of a file of leavers.
func Columns() []string {
	return []string{
		"person_id", "name", "last_day", "left_at", "principal_ids", "user_ids", "removed_at", "hours", "approved_by", "present", "detail",
		"possible_principal_ids", "possible_user_ids", "tenant_checked", "recorded_at", "on_time", "late",
	}
}

func (r *Row) fields() []*string {
	return []*string{
		&r.PersonID, &r.Name, &r.LastDay, &r.LeftAt, &r.Logins, &r.UserIDs, &r.RemovedAt, &r.Hours, &r.ApprovedBy, &r.Present, &r.Detail,
		&r.PossibleLogins, &r.PossibleUserIDs, &r.TenantChecked, &r.RecordedAt, &r.OnTime, &r.Late,
	}
}

// Cells are in the order of [Columns].
func (r Row) Cells() (cells []string) {
	for _, field := range r.fields() {
		cells = append(cells, *field)
	}
	return cells
}

// RowOf undoes [Row.Cells]. It passes over the columns that a later version adds.
func RowOf(cells []string) (r Row) {
	for i, field := range r.fields()[:min(len(cells), len(Columns()))] {
		*field = cells[i]
	}
	return r
}

// Row returns l as text.
func (l Leaver) Row() Row {
	r := Row{
		PersonID: l.PersonID, Name: l.Name, LastDay: l.LastDay, LeftAt: l.LeftAt.Format(time.RFC3339), ApprovedBy: l.ApprovedBy,
		Present: strconv.FormatBool(l.Present), Detail: l.Detail, TenantChecked: strconv.FormatBool(l.TenantChecked), Late: string(l.Late),
	}
	if !l.RecordedAt.IsZero() {
		r.RecordedAt = l.RecordedAt.Format(time.RFC3339)
	}
	if l.OnTime != nil {
		r.OnTime = strconv.FormatBool(*l.OnTime)
	}
	var logins, ids []string
	for _, account := range l.Accounts {
		logins, ids = append(logins, account.PrincipalID), append(ids, account.UserID)
	}
	if r.Logins, r.UserIDs = strings.Join(logins, " "), strings.Join(ids, " "); l.RemovedAt != nil {
		r.RemovedAt, r.Hours = l.RemovedAt.Format(time.RFC3339), fmt.Sprintf("%.2f", *l.Hours)
	}
	logins, ids = nil, nil
	for _, account := range l.Possible {
		logins, ids = append(logins, account.PrincipalID), append(ids, account.UserID)
	}
	r.PossibleLogins, r.PossibleUserIDs = strings.Join(logins, " "), strings.Join(ids, " ")
	return r
}
