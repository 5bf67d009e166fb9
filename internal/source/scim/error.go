package scim

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
)

// ErrorType is the scimType of an error.
type ErrorType string

// The types of RFC 7644, section 3.12, that this server gives.
const (
	InvalidFilter ErrorType = "invalidFilter"
	InvalidPath   ErrorType = "invalidPath"
	InvalidSyntax ErrorType = "invalidSyntax"
	InvalidValue  ErrorType = "invalidValue"
	Mutability    ErrorType = "mutability"
	NoTarget      ErrorType = "noTarget"
	TooMany       ErrorType = "tooMany"
	Uniqueness    ErrorType = "uniqueness"
)

// Error is a refusal. Detail may quote the name of an attribute, but never a value. It is the client's text,
// and so is not for logs.
type Error struct {
	Status int
	Type   ErrorType // may be empty
	Detail string
}

// Refuse returns an error that has no type.
func Refuse(status int, format string, args ...any) *Error {
	return &Error{Status: status, Detail: fmt.Sprintf(format, args...)}
}

// Invalid returns an error with the status 400.
func Invalid(t ErrorType, format string, args ...any) *Error {
	return &Error{http.StatusBadRequest, t, fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string { return e.Detail }

// JSON is the body of the reply.
func (e *Error) JSON() json.RawMessage {
	body, _ := json.Marshal(struct {
		Schemas []string  `json:"schemas"`
		Status  string    `json:"status"`
		Type    ErrorType `json:"scimType,omitempty"`
		Detail  string    `json:"detail"`
	}{[]string{"urn:ietf:params:scim:api:messages:2.0:Error"}, strconv.Itoa(e.Status), e.Type, e.Detail}) // it has only texts
	return body
}
