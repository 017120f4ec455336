package livetest

import (
	"bytes"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// eventually checks a promise about time. A loaded machine can make any attempt late, but cannot make one early.
func (l *lab) eventually(limit time.Duration, attempt func() time.Duration) {
	l.Helper()
	for start := time.Now(); ; {
		took := attempt()
		if took <= limit {
			return
		}
		if time.Since(start) > patience {
			l.Fatalf("no attempt was within %v; the last took %v", limit, took)
		}
	}
}

// worstLatency sends lone frames, and returns the longest time until one's record came out.
func (p *process) worstLatency(socket, frames int) (worst time.Duration) {
	p.Helper()
	before := strings.Count(p.stdout.String(), "\n")
	for n := range frames {
		time.Sleep(time.Duration(n*7%50) * time.Millisecond) // out of step with the timers
		start := time.Now()
		p.write(socket, numbered(n))
		p.waitForRecords(before + n + 1)
		worst = max(worst, time.Since(start))
	}
	return worst
}

func TestQuietLinkGivesARecordWithin200ms(t *testing.T) {
	onBothBackEnds(t, func(l *lab) {
		l.plug("mirror1", "sensor1")
		for _, interfaces := range []string{sensor, sensor + ",sensor1"} {
			p, socket := l.capture("-i", interfaces), l.socket(mirror)
			l.eventually(200*time.Millisecond, func() time.Duration { return p.worstLatency(socket, 3) })
			p.stop()
		}
	})
}

func TestTimeIsThatOfArrival(t *testing.T) {
	onBothBackEnds(t, func(l *lab) {
		p := l.capture("-i", sensor, "-c", "1")
		l.must(p.cmd.Process.Signal(syscall.SIGSTOP))
		before := time.Now()
		l.send(mirror, numbered(1))
		l.waitUntil("it arrived", func() bool { return l.link(sensor).Stats64.RX.Packets == 1 })
		after := time.Now()
		l.must(p.cmd.Process.Signal(syscall.SIGCONT))
		p.wait(0)
		if at := l.parse(p.stdout.String())[0].Time; at.Before(before) || at.After(after) {
			l.Errorf("the time is %v, want from %v to %v", at, before, after)
		}
	})
}

func TestSignalEndsWithinASecondWithTheFileClosed(t *testing.T) {
	// Under nohup, pndump would inherit that SIGHUP is ignored. A handler is not inherited.
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	t.Cleanup(func() { signal.Stop(hangUps) })
	onBothBackEnds(t, func(l *lab) {
		for _, c := range []struct {
			signal           os.Signal
			file, decompress string
		}{{os.Interrupt, "out.json.gz", "gzip"}, {syscall.SIGTERM, "out.json.zst", "zstd"}, {syscall.SIGHUP, "out.json.gz", "gzip"}} {
			l.eventually(time.Second, func() time.Duration {
				file := filepath.Join(l.TempDir(), c.file)
				p := l.capture("-i", sensor, "-o", file)
				l.send(mirror, numbered(1), numbered(2)) // the kernel still holds them when the signal comes
				start := time.Now()
				l.must(p.cmd.Process.Signal(c.signal))
				p.wait(0, framesRead+": 2\n")
				took := time.Since(start)
				l.wantNumbers(l.run(c.decompress, "-dc", file), 1, 2)
				return took
			})
		}
	})
}

func TestDurationEndsAQuietCapture(t *testing.T) {
	onBothBackEnds(t, func(l *lab) {
		const duration = 300 * time.Millisecond
		start := time.Now()
		l.capture("-i", sensor, "--duration", duration.String()).wait(0, framesRead+": 0\n")
		if took := time.Since(start); took < duration {
			l.Errorf("it ended after %v", took)
		}
	})
}

// stalled starts a capture whose output nobody reads, and sends frames until it reports drops.
func (l *lab) stalled() (p *process, output *os.File, sent int) {
	l.Helper()
	output, input, err := os.Pipe()
	l.must(err)
	l.Cleanup(func() { output.Close() })
	p = l.captureTo(input, "-i", sensor, "--ring-size", "4MiB")
	input.Close()
	sent = l.flood(50_000)
	p.waitForNews("frames dropped", 1)
	return p, output, sent
}

// flood returns how many frames have arrived on the capture interface in all.
func (l *lab) flood(frames int) int {
	l.Helper()
	socket, frame := l.socket(mirror), numbered(0)
	for range frames {
		l.write(socket, frame)
	}
	return l.link(sensor).Stats64.RX.Packets
}

type lineCounter int

func (c *lineCounter) Write(p []byte) (int, error) {
	*c += lineCounter(bytes.Count(p, []byte("\n")))
	return len(p), nil
}

func TestSlowReaderCostsFramesAndNoMemory(t *testing.T) {
	onBothBackEnds(t, func(l *lab) {
		p, output, _ := l.stalled()
		before := p.peakMemory()
		sent := l.flood(200_000) // to keep them would take over 12 MiB
		if after := p.peakMemory(); after > before+6<<10 || after > 64<<10 {
			l.Errorf("memory went from %d to %d KiB", before, after)
		}

		l.must(p.cmd.Process.Signal(os.Interrupt))
		var records lineCounter
		_, err := io.Copy(&records, output)
		l.must(err)
		<-p.exited
		read, dropped := p.total(framesRead), p.total(framesDropped)
		if dropped == 0 || read+dropped != sent || int(records)+p.total("Undelivered") < read {
			l.Errorf("of %d frames, %d were read and %d dropped; %d records came", sent, read, dropped, records)
		}
	})
}

func TestSignalEndsACaptureWhoseReaderIsStuck(t *testing.T) {
	onBothBackEnds(t, func(l *lab) {
		p, _, sent := l.stalled()
		l.must(p.cmd.Process.Signal(syscall.SIGTERM))
		p.wait(1, "too slow to take the last", "Undelivered")
		if read, dropped := p.total(framesRead), p.total(framesDropped); read+dropped != sent {
			l.Errorf("of %d frames, %d were read and %d dropped", sent, read, dropped)
		}
	})
}
