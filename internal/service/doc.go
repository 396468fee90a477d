// Package service holds what follows a live station: the console, logs, the monitor, systemd and the web page.
package service
