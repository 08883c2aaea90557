// The adapter uses the client's generated messages and its connection-string parser, but not `EventStoreDBClient`, which
// in 6.2.1 cannot be made safe from outside: an append that waits for a broken stream is an unhandled rejection, a
// late reply after any stream's error throws from an event handler, one failed feature probe can fail every later
// append, reads ignore their deadline, and a channel to a frozen node is never given up or closed.
// The generated messages are not the client's public interface, so package.json pins its version.
import gossip from '@eventstore/db-client/generated/gossip_pb.js';
import shared from '@eventstore/db-client/generated/shared_pb.js';
import streams from '@eventstore/db-client/generated/streams_pb.js';

export const METHODS = {
  append: '/event_store.client.streams.Streams/BatchAppend',
  read: '/event_store.client.streams.Streams/Read',
  tombstone: '/event_store.client.streams.Streams/Tombstone',
  gossip: '/event_store.client.gossip.Gossip/Read',
};

export const { ClusterInfo, MemberInfo } = gossip;
export const { Empty, StreamIdentifier } = shared;
export const { ReadReq, TombstoneReq } = streams;

export type ClusterInfo = gossip.ClusterInfo;
export type MemberInfo = gossip.MemberInfo;
export type ReadOptions = streams.ReadReq.Options;
