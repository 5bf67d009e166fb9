package intake

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

// A preview of a million people is hundreds of megabytes of JSON, so it is written and read one person at a time.

// write writes the JSON that p would have with these people.
func (p Preview) write(out io.Writer, people employee.Records) error {
	p.People = []previewed{}
	empty, err := json.Marshal(p)
	if err != nil {
		return err
	}
	const end = "]}" // People is the last field
	_, err = out.Write(bytes.TrimSuffix(empty, []byte(end)))
	encoder := json.NewEncoder(out)
	for i := 0; i < people.Len() && err == nil; i++ {
		if i > 0 {
			_, err = io.WriteString(out, ",")
		}
		err = cmp.Or(err, encoder.Encode(previewOf(people.At(i))))
	}
	if err == nil {
		_, err = io.WriteString(out, end)
	}
	return err
}

// ReadPreview reads a stored preview. It fails for one that is cut off.
func ReadPreview(from io.Reader) (p Preview, err error) {
	in := json.NewDecoder(from)
	err = within(in, '{', func() error {
		switch key, err := in.Token(); key {
		case "format":
			return in.Decode(&p.Format)
		case "source":
			return in.Decode(&p.Source)
		case "error":
			return in.Decode(&p.Error)
		case "warning":
			return in.Decode(&p.Warning)
		case "people":
			if p.Format <= PreviewFormat {
				return within(in, '[', func() error {
					p.People = append(p.People, previewed{})
					return in.Decode(&p.People[len(p.People)-1])
				})
			}
		case nil:
			return err
		}
		return in.Decode(new(json.RawMessage))
	})
	return p, err
}

// within calls each for the parts of the object or the array that comes next, or is null.
func within(in *json.Decoder, opening json.Delim, each func() error) error {
	token, err := in.Token()
	if err != nil || token == nil {
		return err
	}
	if token != opening {
		return fmt.Errorf("it has %.40v in place of %v", token, opening)
	}
	for err == nil && in.More() {
		err = each()
	}
	if err == nil {
		_, err = in.Token()
	}
	return err
}
