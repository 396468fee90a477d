// Package soak tests a station with every add-on over a simulated year. It takes minutes, so "make soak" runs it and "make test" does not.
package soak
