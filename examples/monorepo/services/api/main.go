// Command api introduces itself.
package main

import (
	"fmt"
	"os"
	"runtime"

	"example.com/monorepo/libs/greeting"
)

func main() {
	fmt.Println(greeting.For(os.Getenv("SERVICE_NAME"), runtime.Version()))
}
