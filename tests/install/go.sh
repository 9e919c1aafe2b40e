# A module outside the checkout uses the Go package as docs/go.md says: shared, then vendored and static.
cp "$checkout/examples-go/main.go" .
go mod init scheduler
go mod edit -require matchpool@v0.0.0 -replace "matchpool=$repository/bindings/go"

go build -race -o shared .
needs_shared_library shared
LD_LIBRARY_PATH="$prefix/lib" ./shared >said
diff "$here/go.expected" said

LD_LIBRARY_PATH="$prefix/lib" sh "$here/go.manual.sh" "$checkout/docs/go.md"

go mod vendor
go build -race -tags matchpool_static -o static .
fails needs_shared_library static
./static >said
diff "$here/go.expected" said
