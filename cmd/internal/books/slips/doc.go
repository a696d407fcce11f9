// Package slips has only tests. They bring realistic companies into the books as a user would, make one slip
// at a time, and ask that a finding names it. They also ask that a company with no slip has nothing serious.
package slips
