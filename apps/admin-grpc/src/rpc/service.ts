import { Controller } from '@nestjs/common';
import { GrpcMethod } from '@nestjs/microservices';

/** Makes each public method of a class the handler of the RPC with its name. Helpers must be #private. */
export function RpcService(service: string): ClassDecorator {
  return (target) => {
    const prototype = target.prototype as object;
    for (const [method, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (method !== 'constructor') GrpcMethod(service)(prototype, method, descriptor);
    }
    Controller()(target);
  };
}
