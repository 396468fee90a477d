package exposition

import "github.com/prometheus/procfs"

// Process returns the usual figures of a process, and leaves out those that the system does not give.
func Process() (samples []Sample) {
	add := func(kind Kind, name, help string, value float64) {
		samples = append(samples, Sample{Kind: kind, Name: "process_" + name, Help: help, Value: value})
	}
	self, err := procfs.Self()
	if err != nil {
		return nil
	}
	if stat, err := self.Stat(); err == nil {
		add(Counter, "cpu_seconds_total", "CPU time used.", stat.CPUTime())
		add(Gauge, "virtual_memory_bytes", "Address space in use.", float64(stat.VirtualMemory()))
		add(Gauge, "resident_memory_bytes", "Memory in use.", float64(stat.ResidentMemory()))
		if start, err := stat.StartTime(); err == nil {
			add(Gauge, "start_time_seconds", "When the process started.", start)
		}
	}
	if open, err := self.FileDescriptorsLen(); err == nil {
		add(Gauge, "open_fds", "Open files.", float64(open))
	}
	if limits, err := self.Limits(); err == nil {
		add(Gauge, "max_fds", "The limit on open files.", float64(limits.OpenFiles))
		add(Gauge, "virtual_memory_max_bytes", "The limit on address space.", float64(limits.AddressSpace))
	}
	if net, err := self.Netstat(); err == nil && net.InOctets != nil && net.OutOctets != nil {
		add(Counter, "network_receive_bytes_total", "Bytes received by all that share the process's network.", *net.InOctets)
		add(Counter, "network_transmit_bytes_total", "Bytes sent by all that share the process's network.", *net.OutOctets)
	}
	return samples
}
