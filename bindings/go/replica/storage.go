package replica

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
)

const (
	keptSnapshots = 2
	cachedEntries = 64
)

// storage is a replica's folder.
type storage struct {
	bolt      *raftboltdb.BoltStore
	log       raft.LogStore
	snapshots raft.SnapshotStore
}

func openStorage(dir, address string, log hclog.Logger) (*storage, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	// Without a timeout, a folder that is in use would hang the call.
	options := &bbolt.Options{Timeout: time.Second, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType}
	bolt, err := raftboltdb.New(raftboltdb.Options{Path: filepath.Join(dir, "log.db"), BoltOptions: options})
	if err != nil {
		return nil, fmt.Errorf("opening the log, which another replica may be using: %w", err)
	}
	s := &storage{bolt: bolt}
	if err = s.claim(address); err == nil {
		s.log, err = raft.NewLogCache(cachedEntries, bolt)
	}
	if err == nil {
		s.snapshots, err = raft.NewFileSnapshotStoreWithLogger(dir, keptSnapshots, log)
	}
	if err != nil {
		bolt.Close()
		return nil, err
	}
	return s, nil
}

// claim ties the folder to an address. Under another, its votes would count as those of another replica.
func (s *storage) claim(address string) error {
	key := []byte("Address")
	owner, err := s.bolt.Get(key)
	if errors.Is(err, raftboltdb.ErrKeyNotFound) {
		return s.bolt.Set(key, []byte(address))
	}
	if err == nil && string(owner) != address {
		return fmt.Errorf("it belongs to the replica at %s", owner)
	}
	return err
}

// found starts a new group, unless the folder already belongs to one.
func (s *storage) found(founders []string, config *raft.Config, transport raft.Transport) error {
	if len(founders) == 0 {
		return nil
	}
	var group raft.Configuration
	for _, address := range founders {
		server := raft.Server{ID: raft.ServerID(address), Address: raft.ServerAddress(address)}
		group.Servers = append(group.Servers, server)
	}
	err := raft.BootstrapCluster(config, s.log, s.bolt, s.snapshots, transport, group)
	if errors.Is(err, raft.ErrCantBootstrap) {
		return nil
	}
	return err
}
