package cli

import (
	"math"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// leastLimit leaves room for the program's own code in 200 MiB.
const leastLimit = 152 << 20

// limitMemory keeps a soft limit until stop is called. Nearly all of a forecast stays in use, and the collector
// would let it double. The limit stays well above that part, or the collector would run without pause.
func limitMemory() (stop func()) {
	if os.Getenv("GOMEMLIMIT") != "" || os.Getenv("GOGC") != "" {
		return func() {}
	}
	done, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		defer debug.SetMemoryLimit(math.MaxInt64)
		defer debug.SetGCPercent(debug.SetGCPercent(400)) // below the limit there is no hurry
		limit, live := int64(0), []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		for tick := time.Tick(10 * time.Millisecond); ; {
			metrics.Read(live)
			if next := max(leastLimit, int64(live[0].Value.Uint64())*4/3); next != limit { //nolint:gosec // no heap has 2^63 bytes
				limit = next
				debug.SetMemoryLimit(limit) // which stops the world
			}
			select {
			case <-tick:
			case <-done:
				return
			}
		}
	}()
	return func() { close(done); <-stopped }
}
