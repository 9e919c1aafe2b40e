module example/matchpool

go 1.24

require matchpool v0.0.0

replace matchpool => ../bindings/go
