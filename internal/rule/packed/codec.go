package packed

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"time"
)

// codec turns values into bytes and back. It goes by their types, unexported
// fields included, so that a new field cannot be forgotten. The bytes mean
// something only to the codec that made them, and are never stored for good.
//
// A struct is a mask of its fields that are not zero, and then those. A text is
// spelt out, or else is the number of a word.
type codec struct {
	// The first texts become words. Whatever is common, such as a department, is among them.
	words   []string
	numbers map[string]uint64

	out []byte
}

const maxWords, longestWord = 1 << 12, 300

var timeType = reflect.TypeFor[time.Time]()

func newCodec[T any]() codec {
	check(reflect.TypeFor[T](), map[reflect.Type]bool{timeType: true})
	return codec{numbers: map[string]uint64{}}
}

func check(t reflect.Type, seen map[reflect.Type]bool) {
	if seen[t] {
		return
	}
	switch seen[t] = true; {
	case t.Kind() == reflect.Struct && t.NumField() <= 64:
		for field := range t.Fields() {
			check(field.Type, seen)
		}
	case t.Kind() == reflect.Slice, t.Kind() == reflect.Pointer:
		check(t.Elem(), seen)
	case t.Kind() != reflect.String && t.Kind() > reflect.Uint64:
		panic(fmt.Sprintf("a %s cannot be packed", t))
	}
}

// open returns v as one that can be read and set, though it is an unexported field.
func open(v reflect.Value) reflect.Value {
	if v.CanSet() {
		return v
	}
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
}

func asTime(v reflect.Value) *time.Time { return (*time.Time)(v.Addr().UnsafePointer()) }

// encode returns bytes that last until the next call, and none for the zero value.
func encode[T any](c *codec, value *T) []byte {
	c.out = c.out[:0]
	if v := reflect.ValueOf(value).Elem(); !v.IsZero() {
		c.write(v)
	}
	return c.out
}

func (c *codec) number(n uint64) { c.out = binary.AppendUvarint(c.out, n) }
func (c *codec) signed(n int64)  { c.out = binary.AppendVarint(c.out, n) }

func (c *codec) flag(yes bool) bool {
	if c.out = append(c.out, 0); yes {
		c.out[len(c.out)-1] = 1
	}
	return yes
}

func (c *codec) write(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.String:
		c.text(v.String())
	case kind == reflect.Struct && v.Type() == timeType:
		c.time(*asTime(v))
	case kind == reflect.Struct:
		var mask uint64
		for i := range v.NumField() {
			if !v.Field(i).IsZero() {
				mask |= 1 << i
			}
		}
		c.number(mask)
		for i := 0; mask != 0; i, mask = i+1, mask>>1 {
			if mask&1 != 0 {
				c.write(v.Field(i))
			}
		}
	case kind == reflect.Bool:
		c.flag(v.Bool())
	case v.CanInt():
		c.signed(v.Int())
	case v.CanUint():
		c.number(v.Uint())
	case !c.flag(!v.IsNil()):
	case kind == reflect.Pointer:
		c.write(v.Elem())
	default:
		c.signed(int64(v.Len()))
		for i := range v.Len() {
			c.write(v.Index(i))
		}
	}
}

func (c *codec) text(s string) {
	n, known := c.numbers[s]
	if !known && len(c.words) < maxWords && len(s) <= longestWord {
		s, n, known = strings.Clone(s), uint64(len(c.words)), true
		c.words, c.numbers[s] = append(c.words, s), n
	}
	if known {
		c.number(n<<1 | 1)
		return
	}
	c.number(uint64(len(s)) << 1)
	c.out = append(c.out, s...)
}

// time keeps the instant and its offset, as JSON does.
func (c *codec) time(t time.Time) {
	_, offset := t.Zone()
	c.signed(t.Unix())
	c.signed(int64(t.Nanosecond()))
	c.signed(int64(offset))
}

// decoder reads what is left of a value's bytes.
type decoder struct {
	words []string
	rest  string
}

func decode[T any](c *codec, data string) (value T) {
	d := decoder{c.words, data}
	d.read(reflect.ValueOf(&value).Elem())
	return value
}

// Number cuts from data what [binary.AppendUvarint] wrote.
func Number(data string) (n uint64, rest string) {
	for i := 0; ; i++ {
		if n |= uint64(data[i]&0x7f) << (7 * i); data[i] < 0x80 {
			return n, data[i+1:]
		}
	}
}

func (d *decoder) number() (n uint64) {
	n, d.rest = Number(d.rest)
	return n
}

func (d *decoder) signed() int64 {
	n := d.number()
	return int64(n>>1) ^ -int64(n&1)
}

func (d *decoder) read(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.String:
		v.SetString(d.text())
	case kind == reflect.Struct && v.Type() == timeType:
		*asTime(v) = d.time()
	case kind == reflect.Struct:
		for i, mask := 0, d.number(); mask != 0; i, mask = i+1, mask>>1 {
			if mask&1 != 0 {
				d.read(open(v.Field(i)))
			}
		}
	case kind == reflect.Bool:
		v.SetBool(d.number() != 0)
	case v.CanInt():
		v.SetInt(d.signed())
	case v.CanUint():
		v.SetUint(d.number())
	case d.number() == 0: // nil
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		d.read(v.Elem())
	default:
		n := int(d.signed())
		v.Set(reflect.MakeSlice(v.Type(), n, n))
		for i := range n {
			d.read(v.Index(i))
		}
	}
}

func (d *decoder) text() (s string) {
	n := d.number()
	if n&1 != 0 {
		return d.words[n>>1]
	}
	s, d.rest = d.rest[:n>>1], d.rest[n>>1:]
	return s
}

func (d *decoder) time() time.Time {
	t := time.Unix(d.signed(), d.signed()).UTC()
	if offset := d.signed(); offset != 0 {
		return t.In(time.FixedZone("", int(offset)))
	}
	return t
}
