package rules

// OutsideCall is a program that a script runs, or a request that it makes.
type OutsideCall struct {
	// Kind is "program" or "http". What is the command line, or the method and the URL.
	Kind, What string
	// Body is that of a request.
	Body string
}

// OutsideReply replaces the result of an [OutsideCall].
type OutsideReply struct {
	// Status is the exit status or the HTTP status, unless Err says that there was none.
	Status int
	Body   []byte
	Err    error
}

// standIn asks for a reply in place of the real one. It is only asked on a virtual clock.
func (h *Host) standIn(call OutsideCall) (OutsideReply, bool) {
	if h.options.StandIn == nil || h.live() {
		return OutsideReply{}, false
	}
	return h.options.StandIn(call)
}
