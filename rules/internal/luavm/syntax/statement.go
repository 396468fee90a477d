package syntax

func (p *parser) atBlockEnd() bool {
	switch p.token.kind {
	case endToken, "end", "else", "elseif", "until":
		return true
	}
	return false
}

func (p *parser) block() (body []Stmt) {
	p.descend()
	defer p.ascend()
	for !p.atBlockEnd() {
		first := p.token.kind
		body = append(body, p.statement())
		p.accept(";")
		if (first == "return" || first == "break") && !p.atBlockEnd() {
			p.fail("end", "'"+first+"' must be the last statement of its block: 'end' expected")
		}
	}
	return body
}

// blockToEnd reads a block and the `end` that closes opener.
func (p *parser) blockToEnd(opener token) []Stmt {
	body := p.block()
	p.closing("end", opener)
	return body
}

func (p *parser) statement() Stmt {
	opener, at := p.token, p.at()
	switch {
	case p.accept("if"):
		return p.ifStatement(opener)
	case p.accept("while"):
		condition := p.expression()
		p.expect("do")
		return &While{at, Clause{condition, p.blockToEnd(opener)}}
	case p.accept("do"):
		return &Do{at, p.blockToEnd(opener)}
	case p.accept("for"):
		return p.forStatement(opener)
	case p.accept("repeat"):
		body := p.block()
		p.closing("until", opener)
		return &Repeat{at, Clause{p.expression(), body}}
	case p.accept("function"):
		return p.functionStatement(opener)
	case p.accept("local"):
		return p.localStatement(at)
	case p.accept("return"):
		if p.atBlockEnd() || p.token.kind == ";" {
			return &Return{At: at}
		}
		return &Return{at, p.expressions()}
	case p.accept("break"):
		return &Break{at}
	}
	return p.callOrAssignment()
}

func (p *parser) ifStatement(opener token) Stmt {
	s := &If{At: At(opener.line)}
	for more := true; more; more = p.accept("elseif") {
		condition := p.expression()
		p.expect("then")
		s.Clauses = append(s.Clauses, Clause{condition, p.block()})
	}
	if p.accept("else") {
		s.Else = p.block()
	}
	p.closing("end", opener)
	return s
}

func (p *parser) forStatement(opener token) Stmt {
	at, names := At(opener.line), p.names()
	if len(names) == 1 && p.accept("=") {
		s := &NumericFor{At: at, Name: names[0], Start: p.expression(), Step: &Constant{at, 1.0}}
		p.expect(",")
		s.Limit = p.expression()
		if p.accept(",") {
			s.Step = p.expression()
		}
		p.expect("do")
		s.Body = p.blockToEnd(opener)
		return s
	}
	p.expect("in")
	values := p.expressions()
	p.expect("do")
	return &GenericFor{at, names, values, p.blockToEnd(opener)}
}

func (p *parser) functionStatement(opener token) Stmt {
	at := At(opener.line)
	var target Expr = &Name{at, p.name()}
	for n := 0; p.accept("."); n++ {
		p.checkChain(n)
		target = p.member(target)
	}
	var params []string
	if p.accept(":") {
		target, params = p.member(target), []string{"self"}
	}
	return &Assign{at, []Expr{target}, []Expr{p.function(opener, params)}}
}

func (p *parser) localStatement(at At) Stmt {
	if opener := p.token; p.accept("function") {
		return &LocalFunction{at, p.name(), p.function(opener, nil)}
	}
	s := &Local{At: at, Names: p.names()}
	if p.accept("=") {
		s.Values = p.expressions()
	}
	return s
}

func (p *parser) callOrAssignment() Stmt {
	s := &Assign{At: p.at()}
	for more := true; more; more = p.accept(",") {
		target := p.suffixed()
		if call, ok := target.(*Call); ok && s.Targets == nil {
			return call
		}
		if p.previous.kind != nameToken && p.previous.kind != "]" {
			p.fail("", "a variable or a call expected")
		}
		s.Targets = append(s.Targets, target)
	}
	p.expect("=")
	s.Values = p.expressions()
	return s
}
