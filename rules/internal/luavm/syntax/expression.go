package syntax

// precedence is that of the manual, 2.5.6.
var precedence = map[string]int{
	"or": 1, "and": 2,
	"<": 3, ">": 3, "<=": 3, ">=": 3, "~=": 3, "==": 3,
	"..": 4, "+": 5, "-": 5, "*": 6, "/": 6, "%": 6, "^": 8,
}

const unaryPrecedence = 7

func (p *parser) expressions() []Expr {
	list := []Expr{p.expression()}
	for p.accept(",") {
		list = append(list, p.expression())
	}
	return list
}

func (p *parser) expression() Expr { return p.tighterThan(0) }

// tighterThan reads an expression whose operators all have a precedence above floor.
func (p *parser) tighterThan(floor int) Expr {
	p.descend()
	defer p.ascend()
	left := p.unary()
	for n := 0; precedence[p.token.kind] > floor; n++ {
		p.checkChain(n)
		op, at := p.token.kind, p.at()
		p.advance()
		level := precedence[op]
		if op == ".." || op == "^" {
			level-- // these group to the right
		}
		left = &Binary{at, op, left, p.tighterThan(level)}
	}
	return left
}

func (p *parser) unary() Expr {
	op, at := p.token.kind, p.at()
	if !p.accept("-") && !p.accept("not") && !p.accept("#") {
		return p.simple()
	}
	operand := p.tighterThan(unaryPrecedence)
	if c, ok := operand.(*Constant); ok && op == "-" {
		if n, ok := c.Value.(float64); ok {
			return &Constant{at, -n}
		}
	}
	return &Unary{at, op, operand}
}

func (p *parser) simple() Expr {
	t, at := p.token, p.at()
	switch {
	case p.accept(numberToken), p.accept(stringToken), p.accept("nil"):
		return &Constant{at, t.value}
	case p.accept("true"), p.accept("false"):
		return &Constant{at, t.kind == "true"}
	case p.accept("..."):
		if !p.variadic {
			Fail(t.line, "cannot use '...' outside a vararg function")
		}
		return &Varargs{at}
	case p.accept("function"):
		return p.function(t, nil)
	case t.kind == "{":
		return p.table()
	}
	return p.suffixed()
}

func (p *parser) primary() Expr {
	opener, at := p.token, p.at()
	if opener.kind == nameToken {
		return &Name{at, p.name()}
	}
	if !p.accept("(") {
		p.fail("", "unexpected symbol")
	}
	inside := p.expression()
	p.closing(")", opener)
	switch inside.(type) {
	case *Call, *Varargs:
		return &First{at, inside}
	}
	return inside
}

// suffixed reads a name or a bracketed expression, and the fields and calls that follow it.
func (p *parser) suffixed() Expr {
	e := p.primary()
	for n := 0; ; n++ {
		p.checkChain(n)
		opener, at := p.token, p.at()
		switch {
		case p.accept("."):
			e = p.member(e)
		case p.accept("["):
			e = &Index{at, e, p.expression()}
			p.closing("]", opener)
		case p.accept(":"):
			e = &Call{at, e, p.name(), p.arguments()}
		case opener.kind == "(", opener.kind == "{", opener.kind == stringToken:
			e = &Call{at, e, "", p.arguments()}
		default:
			return e
		}
	}
}

// member reads the name after a dot.
func (p *parser) member(object Expr) Expr {
	at := p.at()
	return &Index{at, object, &Constant{at, p.name()}}
}

func (p *parser) arguments() (args []Expr) {
	opener := p.token
	switch {
	case opener.kind == "{", opener.kind == stringToken:
		return []Expr{p.simple()}
	case opener.kind != "(":
		p.fail("(", "function arguments expected")
	case opener.line > p.previous.line && p.previous.kind != stringToken:
		Fail(opener.line, "ambiguous syntax: end the line before with ';', or move this '(' up to it to make a call")
	}
	p.advance()
	if p.token.kind != ")" {
		args = p.expressions()
	}
	p.closing(")", opener)
	return args
}

func (p *parser) table() Expr {
	opener, t := p.token, &Table{At: p.at()}
	p.advance()
	for p.token.kind != "}" {
		t.Fields = append(t.Fields, p.field())
		if !p.accept(",") && !p.accept(";") {
			break
		}
	}
	p.closing("}", opener)
	return t
}

func (p *parser) field() Field {
	var key Expr
	switch opener, at := p.token, p.at(); {
	case p.accept("["):
		key = p.expression()
		p.closing("]", opener)
	case opener.kind == nameToken && p.peek().kind == "=":
		key = &Constant{at, p.name()}
	default:
		return Field{Value: p.expression()}
	}
	p.expect("=")
	return Field{key, p.expression()}
}

// function reads parameters, which it adds to params, and a body.
func (p *parser) function(opener token, params []string) *Function {
	f := &Function{At: At(opener.line), Params: params}
	p.expect("(")
	for more := p.token.kind != ")"; more; more = p.accept(",") {
		if f.Variadic = p.accept("..."); f.Variadic {
			break
		}
		f.Params = append(f.Params, p.name())
	}
	p.expect(")")
	outer := p.variadic
	p.variadic = f.Variadic
	f.Body = p.blockToEnd(opener)
	p.variadic = outer
	f.LastLine = p.previous.line
	return f
}
