package greeting

import "testing"

func TestFor(t *testing.T) {
	if got, want := For("api", "go1.22.0"), "api is built with go1.22.0"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
