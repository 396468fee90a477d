package draft

// KernelPortAdvice tells a sysop how to do without a port of the Linux kernel's AX.25 stack.
var KernelPortAdvice = []string{
	"digid does not use the kernel's AX.25 ports, but the TNC itself. Stop the kissattach of that port, and give digid",
	`type = "kiss-serial", the device that kissattach was given, and the speed from /etc/ax25/axports.`,
	`For a software modem, use type = "kiss-tcp" with its address, or type = "sound" in its place.`,
}
