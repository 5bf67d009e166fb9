package story_test

import (
	"encoding/binary"
	"hash/maphash"
	"reflect"
	"time"
)

// hash has 128 bits, so that no two of the states collide.
type hash [2]uint64

var seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func hashOf(values ...any) hash {
	data := make([]byte, 0, 4096)
	for _, v := range values {
		data = appendValue(data, reflect.ValueOf(v))
	}
	return hash{maphash.Bytes(seeds[0], data), maphash.Bytes(seeds[1], data)}
}

func hashOfText(text string) hash {
	return hash{maphash.String(seeds[0], text), maphash.String(seeds[1], text)}
}

func (h hash) mix(part hash) hash {
	return hash{maphash.Comparable(seeds[0], [2]hash{h, part}), maphash.Comparable(seeds[1], [2]hash{h, part})}
}

var timeType = reflect.TypeFor[time.Time]()

// appendValue is several times as quick as JSON, which would take a quarter of an exploration's time.
func appendValue(data []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.String:
		return append(append(data, v.String()...), 0)
	case reflect.Struct:
		if v.Type() == timeType {
			t, _ := reflect.TypeAssert[time.Time](v)
			return binary.AppendVarint(binary.AppendVarint(data, t.Unix()), int64(t.Nanosecond()))
		}
		for i := range v.NumField() { //nolint:modernize // the iterator describes each field too, which is slow
			data = appendValue(data, v.Field(i))
		}
		return data
	case reflect.Slice:
		data = binary.AppendVarint(data, int64(v.Len()))
		for i := range v.Len() {
			data = appendValue(data, v.Index(i))
		}
		return data
	case reflect.Pointer:
		if v.IsNil() {
			return append(data, 0)
		}
		return appendValue(append(data, 1), v.Elem())
	case reflect.Bool:
		if v.Bool() {
			return append(data, 1)
		}
		return append(data, 0)
	case reflect.Uint8:
		return append(data, byte(v.Uint()))
	default:
		return binary.AppendVarint(data, v.Int())
	}
}
