use openzeppelin_interfaces::accesscontrol::{
    IAccessControlDispatcher, IAccessControlDispatcherTrait,
};
use openzeppelin_interfaces::erc20::{ERC20ABIDispatcher, ERC20ABIDispatcherTrait};
use openzeppelin_interfaces::ownable::{IOwnableDispatcher, IOwnableDispatcherTrait};
use oz_vault::vault::{Config, IVaultDispatcher, IVaultDispatcherTrait, Vault};
use snforge_std::{
    ContractClassTrait, DeclareResultTrait, EventSpyAssertionsTrait, declare, spy_events,
    test_address,
};
use starknet::ContractAddress;

const OTHER: ContractAddress = 'other'.try_into().unwrap();

fn token() -> ERC20ABIDispatcher {
    let class = declare("Token").unwrap().contract_class();
    let (contract_address, _) = class.deploy(@array![test_address().into(), 1_000_000, 0]).unwrap();
    ERC20ABIDispatcher { contract_address }
}

fn set_up() -> (IVaultDispatcher, ERC20ABIDispatcher) {
    let asset = token();
    let class = declare("Vault").unwrap().contract_class();
    let calldata = array![test_address().into(), asset.contract_address.into()];
    let (contract_address, _) = class.deploy(@calldata).unwrap();
    asset.approve(contract_address, 1_000_000);
    (IVaultDispatcher { contract_address }, asset)
}

#[test]
fn deposit_mints_shares() {
    let (vault, _) = set_up();
    let mut spy = spy_events();
    assert(vault.deposit(1000) == 1000, 'shares');
    let event = Vault::Deposited { owner: test_address(), assets: 1000, shares: 1000 };
    spy.assert_emitted(@array![(vault.contract_address, Vault::Event::Deposited(event))]);
    assert(vault.total_assets() == 1000, 'assets');
}

#[test]
fn withdraw_pays_a_fee() {
    let (vault, asset) = set_up();
    let config = Config { fee_bps: 100, cap: 5000, treasury: OTHER };
    vault.set_config(config);
    assert(vault.config() == config, 'config');
    vault.deposit(1000);
    assert(vault.withdraw(500) == 495, 'paid');
    assert(asset.balance_of(OTHER) == 5, 'fee');
}

#[test]
#[should_panic(expected: "A fee of 2000 basis points is too high")]
fn high_fee_is_refused() {
    let (vault, _) = set_up();
    vault.set_config(Config { fee_bps: 2000, cap: 5000, treasury: OTHER });
}

#[test]
fn shares_are_a_token() {
    let (vault, _) = set_up();
    vault.deposit(1000);
    let shares = ERC20ABIDispatcher { contract_address: vault.contract_address };
    shares.transfer(OTHER, 10);
    assert(shares.balanceOf(OTHER) == 10, 'balance');
    assert(shares.name() == "Vault share", 'name');
    assert(shares.decimals() == 18, 'decimals');
}

#[test]
fn sweep_sends_stray_tokens() {
    let (vault, _) = set_up();
    let stray = token();
    stray.transfer(vault.contract_address, 7);
    vault.sweep([stray.contract_address].span());
    assert(stray.balance_of(vault.contract_address) == 0, 'swept');
}

#[test]
#[should_panic(expected: 'Pausable: paused')]
fn pause_stops_deposits() {
    let (vault, _) = set_up();
    vault.pause();
    vault.deposit(1);
}

#[test]
fn roles_and_ownership() {
    let (vault, _) = set_up();
    let contract_address = vault.contract_address;
    let roles = IAccessControlDispatcher { contract_address };
    roles.grant_role(selector!("GUARDIAN"), OTHER);
    assert(roles.has_role(selector!("GUARDIAN"), OTHER), 'role');
    let ownable = IOwnableDispatcher { contract_address };
    ownable.transfer_ownership(OTHER);
    assert(ownable.owner() == OTHER, 'owner');
}
