//go:build !linux

package exposition

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
)

// Process returns the usual figures of a process, and leaves out those that the system does not give.
// These systems have no /proc, and have memory to spare for Prometheus's client.
func Process() (samples []Sample) {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	families, _ := registry.Gather() // it returns what it could get
	for _, family := range families {
		for _, metric := range family.GetMetric() {
			s := Sample{Kind: Gauge, Name: family.GetName(), Help: family.GetHelp(), Value: metric.GetGauge().GetValue()}
			if counter := metric.GetCounter(); counter != nil {
				s.Kind, s.Value = Counter, counter.GetValue()
			}
			samples = append(samples, s)
		}
	}
	return samples
}
