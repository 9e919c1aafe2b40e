package replica

// A request and its answer can travel with their calls and results as the log has them. As JSON, a batch takes longer
// to write and read than to run.

const (
	typeJSON    = "application/json"
	typeCompact = "application/octet-stream"
)

func (request *Request) encode() []byte {
	w := &writer{}
	w.text(request.ID)
	w.number(request.Since)
	w.bytes(encodeCalls(request.Calls))
	return *w
}

func decodeRequest(bytes []byte) (request Request, err error) {
	r := &reader{rest: bytes}
	request.ID, request.Since = r.text(), r.number()
	if request.Calls, err = decodeCalls(r.bytes()); err != nil {
		return Request{}, err
	}
	return request, r.end()
}

func (answer *Answer) encode() []byte {
	w := &writer{}
	w.number(answer.Position)
	w.bytes(encodeResults(answer.Results))
	return *w
}

func decodeAnswer(bytes []byte) (answer Answer, err error) {
	r := &reader{rest: bytes}
	answer.Position = r.number()
	if answer.Results, err = decodeResults(r.bytes()); err != nil {
		return Answer{}, err
	}
	return answer, r.end()
}
