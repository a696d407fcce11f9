// Package first asks Linux to put the heap that the runtime begins with into huge pages.
//
// Go initialises a package once its imports are ready. This one imports only syscall, so it
// comes before nearly every library, whose tables then cost no page faults.
package first
