package matchpool

import "encoding"

// clone copies a handle by way of its snapshot.
func clone[T any, H interface {
	*T
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}](original H) (H, error) {
	snapshot, err := original.MarshalBinary()
	if err != nil {
		return nil, err
	}
	copied := H(new(T))
	if err := copied.UnmarshalBinary(snapshot); err != nil {
		return nil, err
	}
	return copied, nil
}
