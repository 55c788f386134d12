package shell

import (
	"errors"
	"io"
	"net"
	"os"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyAnUnfinishedBidTimesOut(t *testing.T) {
	for sent, wantTimeout := range map[string]bool{"41651": true, "4165110001\r41": true, "4165110001\r\n\x06": false} {
		synctest.Test(t, func(t *testing.T) {
			client, server := net.Pipe()
			go func() {
				for _, b := range []byte(sent) {
					_, _ = client.Write([]byte{b})
				}
				time.Sleep(time.Hour)
				client.Close()
			}()
			_, err := io.ReadAll(&bidDeadline{conn: server, timeout: bidTimeout})
			if errors.Is(err, os.ErrDeadlineExceeded) != wantTimeout {
				t.Errorf("after %q the link ended with %v", sent, err)
			}
			time.Sleep(2 * time.Hour)
		})
	}
}
