package intake

import (
	"context"
	"log/slog"

	"github.com/helixprov/helixprov/internal/platform/metric"
)

// unstored raises the alarm for credentials while they still work.
func (in *intake) unstored(ctx context.Context, err error) {
	in.log.ErrorContext(ctx, "cannot store", slog.String("function", "intake"), slog.String("error", err.Error()))
	in.metrics.Write(metric.Counts{metric.CredentialFailures: 1})
}
