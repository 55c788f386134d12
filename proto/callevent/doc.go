// Package callevent has the protobuf events that e911twin's services and call workflows exchange over NATS.
// 'make proto' writes its code from callevent.proto.
package callevent
