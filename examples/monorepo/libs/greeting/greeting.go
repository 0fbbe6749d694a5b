// Package greeting words a program's introduction.
package greeting

// For says what a program was built with.
func For(name, toolchain string) string {
	return name + " is built with " + toolchain
}
