import type { DeviceEvent, UserCodeRejected } from '../../device/device.js';
import { accessFacts, type Tellers, told } from './telling.js';

export const DEVICE_TELLERS: Tellers<DeviceEvent | UserCodeRejected> = {
  DeviceCodeIssued: (event, { client }) =>
    told('sign_in', `${client} asked for a code to show on a device`, accessFacts(event)),
  DevicePolled: (_event, { client }) => told('other', `${client} asked whether its code had been answered`),
  DeviceApproved: (_event, { user, client }) => told('sign_in', `${user} approved the code that ${client} showed`),
  DeviceDenied: (_event, { user, client }) => told('warning', `${user} denied the code that ${client} showed`),
  UserCodeRejected: () => told('warning', 'Someone typed a device code that is unknown or has expired'),
};
