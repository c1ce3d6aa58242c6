import { json } from 'node:stream/consumers';
import { serve } from './serve.ts';

const price = { price_in_fri: '0x1', price_in_wei: '0x1' };
const NO_CONTRACT = { code: 20, message: 'Contract not found' };
const NO_CLASS = { code: 28, message: 'Class hash not found' };
const RESULTS = {
  starknet_specVersion: '0.10.0',
  starknet_chainId: '0x534e5f5345504f4c4941',
  starknet_blockNumber: 100,
  starknet_getBlockWithTxHashes: {
    status: 'ACCEPTED_ON_L2',
    block_number: 100,
    timestamp: 1,
    starknet_version: '0.14.0',
    l1_da_mode: 'BLOB',
    transactions: [],
    ...Object.fromEntries(
      ['l1_gas_price', 'l2_gas_price', 'l1_data_gas_price'].map((key) => [key, price]),
    ),
    ...Object.fromEntries(
      ['event_count', 'transaction_count', 'state_diff_length'].map((key) => [key, 0]),
    ),
    ...Object.fromEntries(
      [
        'block_hash',
        'parent_hash',
        'new_root',
        'sequencer_address',
        'event_commitment',
        'transaction_commitment',
        'receipt_commitment',
        'state_diff_commitment',
      ].map((key) => [key, '0x1']),
    ),
  },
};

/** A Starknet node with one block and no contracts, which is enough to record a fork test against. */
export const serveNode = () =>
  serve(async (request, response) => {
    const { id, method } = await json(request);
    const answer =
      method in RESULTS
        ? { result: RESULTS[method] }
        : { error: method === 'starknet_getClass' ? NO_CLASS : NO_CONTRACT };
    response.end(JSON.stringify({ jsonrpc: '2.0', id, ...answer }));
  });
