package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/helixprov/helixprov/internal/text/textfile"
	"github.com/helixprov/helixprov/internal/tool/rehearsal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// interruptible returns what read does, unless ctx ends first. A read from a
// terminal or a pipe cannot be cancelled, and is left to end with the process.
func interruptible[T any](ctx context.Context, read func() (T, error)) (T, error) {
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return *new(T), ctx.Err()
	}
}

// readFile reads a file, or for "-" standard input.
func readFile(ctx context.Context, name string) ([]byte, error) {
	data, err := interruptible(ctx, func() ([]byte, error) {
		if name == "-" {
			return textfile.ReadAll(os.Stdin)
		}
		file, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		return textfile.ReadAll(file)
	})
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return data, inFile(name, err)
}

func inFile(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", name, err)
}

// splitEvents finds the events in a file, and leaves checking them for later.
func splitEvents(name string, data []byte) ([]rehearsal.Input, error) {
	values, err := textfile.Values(data)
	if err == nil && len(values) == 0 {
		err = errors.New("the file has no events")
	}
	inputs := make([]rehearsal.Input, len(values))
	for i, v := range values {
		inputs[i] = rehearsal.Input{File: name, Line: v.Line, Data: v.Data}
	}
	return inputs, inFile(name, err)
}

// readUsers reads an export's users.jsonl, if name is not empty.
func readUsers(ctx context.Context, name string) ([]helix.User, error) {
	if name == "" {
		return nil, nil
	}
	data, err := readFile(ctx, name)
	if err != nil {
		return nil, err
	}
	values, err := textfile.Values(data)
	if err != nil {
		return nil, inFile(name, fmt.Errorf("%w; --users takes the users.jsonl of an export", err))
	}
	users := make([]helix.User, len(values))
	for i, v := range values {
		err := json.Unmarshal(v.Data, &users[i])
		if err == nil && users[i].PrincipalID == "" {
			err = errors.New("it has no principal_id")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: line %d is not a user as in an export's users.jsonl: %w", name, v.Line, err)
		}
	}
	return users, nil
}
