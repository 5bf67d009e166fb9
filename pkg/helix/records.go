package helix

import (
	"bytes"
	"encoding/json"
)

// record is a User that decodes without [User.UnmarshalJSON], with which each
// byte of a page would be parsed four times and not twice.
type record User

// usersOf returns the records that were decoded from body, each with its Raw.
func usersOf(records []record, body []byte) ([]User, error) {
	texts := innerObjects(body)
	if len(texts) != len(records) { // the page has more than records at that level
		var page struct {
			Records []User `json:"records"`
		}
		err := json.Unmarshal(body, &page)
		return page.Records, err
	}
	users := make([]User, len(records))
	for i, r := range records {
		users[i] = User(r)
		users[i].Raw = bytes.Clone(texts[i])
	}
	return users, nil
}

// innerObjects returns the objects that lie two levels down in valid JSON.
func innerObjects(body []byte) (texts [][]byte) {
	depth, start := 0, 0
	for i := 0; i < len(body); i++ {
		switch body[i] {
		case '"':
			for i++; body[i] != '"'; i++ {
				if body[i] == '\\' {
					i++
				}
			}
		case '{', '[':
			if depth++; depth == 3 {
				start = i
			}
		case '}', ']':
			if depth--; depth == 2 && body[i] == '}' {
				texts = append(texts, body[start:i+1])
			}
		}
	}
	return texts
}
