package roster

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/text/textfile"
)

// xmlEntries yields the rows of a Workday report in XML.
func xmlEntries(text textfile.File) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		seen := newWindow(text)
		in := xml.NewDecoder(seen)
		in.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
		for rooted := false; ; {
			seen.moveTo(in.InputOffset())
			token, err := in.Token()
			start, opens := token.(xml.StartElement)
			switch {
			case errors.Is(err, io.EOF):
				return
			case err != nil:
				yield(entry{}, fmt.Errorf("not valid XML: %w", err))
				return
			case !opens:
			case !rooted && start.Name.Local != "Report_Data":
				yield(entry{}, fmt.Errorf("this is XML, and not a Workday report, whose root is Report_Data; %s", saveAs))
				return
			case start.Name.Local == "Report_Entry":
				if !yield(xmlEntry(in, start)) {
					return
				}
			default:
				rooted = true
			}
		}
	}
}

// xmlField is a value, a reference with a Descriptor, or a group of fields.
type xmlField struct {
	XMLName    xml.Name
	Descriptor string     `xml:"Descriptor,attr"`
	Text       string     `xml:",chardata"`
	Fields     []xmlField `xml:",any"`
}

func xmlEntry(in *xml.Decoder, start xml.StartElement) (e entry, err error) {
	e.line, _ = in.InputPos()
	var all xmlField
	if err := in.DecodeElement(&all, &start); err != nil {
		return e, fmt.Errorf("not valid XML: %w", err)
	}
	e.addFields("", all.Fields)
	return e, nil
}

func (e *entry) addFields(prefix string, fields []xmlField) {
	var names []string
	groups := map[string][]entry{}
	for _, f := range fields[:min(len(fields), maxColumns+1)] {
		key, value := prefix+f.XMLName.Local, cmp.Or(f.Descriptor, strings.TrimSpace(f.Text))
		switch i := slices.Index(e.keys, key); {
		case len(e.keys) > maxColumns:
		case value == "" && len(f.Fields) > 0 && prefix == "" && groupsOwnFields(headerKey(key)):
			var group entry
			group.addFields(key+".", f.Fields)
			if groups[key] = append(groups[key], group); len(groups[key]) == 1 {
				names = append(names, key)
			}
		case value == "" && len(f.Fields) > 0 && prefix == "":
			e.addFields(key+".", f.Fields)
		case i >= 0:
			e.values[i] += "; " + value
		default:
			e.keys, e.values = append(e.keys, key), append(e.values, value)
		}
	}
	for _, name := range names {
		e.addGroups(groups[name])
	}
}
