// Package sample fills a sandbox with an invented company in the middle of a quarter.
// It only sends HR's weekly rosters, answers as managers would, and lets time pass, so all else is the stack's own work.
package sample

import (
	"bytes"
	"context"
	"fmt"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

const (
	day   = 24 * time.Hour
	weeks = 7
)

// Scope is the company's, unless another is wanted: everyone gets an account.
const Scope = "true"

// Start is when a sandbox must begin for [Fill] to end at the present.
func Start() time.Time { return time.Now().Add(-weeks*7*day - time.Hour) }

// Fill plays the company's last weeks, and leaves a certification and reviews of several kinds open. progress may be nil.
func Fill(ctx context.Context, s *sandbox.Sandbox, progress func(week, of int)) error {
	zone, err := s.Zone()
	if err != nil {
		return err
	}
	c := newCompany(func() time.Time { return s.Now().In(zone) })
	for _, u := range c.oldAccounts() {
		s.Portal.Add(u)
	}
	send := func(then string) error {
		roster := &s3.PutObjectInput{Bucket: &s.RosterBucket, Key: aws.String("staff.csv"), Body: bytes.NewReader(c.roster())}
		if _, err := export.NewS3(s.AWS).PutObject(ctx, roster); err != nil {
			return fmt.Errorf("send the sample's roster: %w", err)
		}
		if err := awaitNotice(ctx, s); err != nil {
			return err
		}
		_, err := s.Pass(ctx, then)
		return err
	}
	for week := range weeks {
		if progress != nil {
			progress(week, weeks)
		}
		span := "7d"
		if c.liveWeek(week); week == weeks-1 {
			span = "4d"
		}
		if err := send(span); err != nil {
			return err
		}
		if week == 0 {
			if err := certifyAll(ctx, s, c); err != nil {
				return err
			}
		}
	}
	c.makeMistakes()
	if err := send("2d"); err != nil {
		return err
	}
	if err := certifySome(ctx, s, c); err != nil {
		return err
	}
	c.closeDepartment()
	return send("25h")
}

// awaitNotice waits until the bucket has told intake of a roster, or the clock would jump ahead of it.
func awaitNotice(ctx context.Context, s *sandbox.Sandbox) error {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	for {
		if depth, err := s.Depth(ctx, s.IntakeQueueURL); err != nil || depth.Total() > 0 {
			return err
		}
		_ = function.Sleep(ctx, 5*time.Millisecond) // the next call reports an end
	}
}
