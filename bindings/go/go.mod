module matchpool

go 1.24
