// Package bench holds the benchmarks behind the project's claims of speed. It has
// no code but its tests.
//
// A benchmark that makes a comparison measures both sides in one run, and reports
// their ratio. Under the unit "speedup" more is better, and under "cost" less.
//
//	go test ./internal/testing/bench -run '^$' -bench .
//
// The XMark documents and the workload come from the folder "shared" beside the
// checkout; without it, the benchmarks that need them are skipped. These flags
// change the sizes:
//
//	-quick         the smallest documents and few edits, to check that all runs
//	-stream MB     the size of BenchmarkRecords' document (100)
//	-limit TIME    how long xmlquery may take for a query of BenchmarkDOM (2s)
package bench
