// Command hello says which Go built it.
package main

import (
	"fmt"
	"runtime"
)

func main() {
	fmt.Println("Hello from a program built with", runtime.Version())
}
