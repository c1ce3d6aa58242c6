use starknet::ContractAddress;

#[derive(Copy, Drop, Serde, PartialEq, Debug, starknet::Store)]
pub struct Config {
    pub fee_bps: u16,
    pub cap: u256,
    pub treasury: ContractAddress,
}

#[starknet::interface]
pub trait IVault<T> {
    fn deposit(ref self: T, assets: u256) -> u256;
    fn withdraw(ref self: T, shares: u256) -> u256;
    fn set_config(ref self: T, config: Config);
    fn config(self: @T) -> Config;
    fn total_assets(self: @T) -> u256;
    fn sweep(ref self: T, tokens: Span<ContractAddress>);
    fn pause(ref self: T);
    fn unpause(ref self: T);
}

#[starknet::contract]
pub mod Vault {
    use core::num::traits::Zero;
    use openzeppelin_access::accesscontrol::{AccessControlComponent, DEFAULT_ADMIN_ROLE};
    use openzeppelin_access::ownable::OwnableComponent;
    use openzeppelin_interfaces::erc20::{IERC20Dispatcher, IERC20DispatcherTrait};
    use openzeppelin_interfaces::upgrades::IUpgradeable;
    use openzeppelin_introspection::src5::SRC5Component;
    use openzeppelin_security::{PausableComponent, ReentrancyGuardComponent};
    use openzeppelin_token::erc20::{DefaultConfig, ERC20Component, ERC20HooksEmptyImpl};
    use openzeppelin_upgrades::UpgradeableComponent;
    use starknet::storage::{StoragePointerReadAccess, StoragePointerWriteAccess};
    use starknet::{ClassHash, ContractAddress, get_caller_address, get_contract_address};
    use super::Config;

    const GUARDIAN: felt252 = selector!("GUARDIAN");

    component!(path: ERC20Component, storage: erc20, event: ERC20Event);
    component!(path: OwnableComponent, storage: ownable, event: OwnableEvent);
    component!(path: AccessControlComponent, storage: roles, event: RolesEvent);
    component!(path: SRC5Component, storage: src5, event: SRC5Event);
    component!(path: PausableComponent, storage: pausable, event: PausableEvent);
    component!(path: ReentrancyGuardComponent, storage: guard, event: GuardEvent);
    component!(path: UpgradeableComponent, storage: upgradeable, event: UpgradeableEvent);

    #[abi(embed_v0)]
    impl ERC20Impl = ERC20Component::ERC20Impl<ContractState>;
    #[abi(embed_v0)]
    impl ERC20MetadataImpl = ERC20Component::ERC20MetadataImpl<ContractState>;
    #[abi(embed_v0)]
    impl ERC20CamelOnlyImpl = ERC20Component::ERC20CamelOnlyImpl<ContractState>;
    #[abi(embed_v0)]
    impl OwnableMixinImpl = OwnableComponent::OwnableMixinImpl<ContractState>;
    #[abi(embed_v0)]
    impl AccessControlImpl =
        AccessControlComponent::AccessControlImpl<ContractState>;
    #[abi(embed_v0)]
    impl SRC5Impl = SRC5Component::SRC5Impl<ContractState>;
    #[abi(embed_v0)]
    impl PausableImpl = PausableComponent::PausableImpl<ContractState>;

    impl ERC20InternalImpl = ERC20Component::InternalImpl<ContractState>;
    impl OwnableInternalImpl = OwnableComponent::InternalImpl<ContractState>;
    impl RolesInternalImpl = AccessControlComponent::InternalImpl<ContractState>;
    impl PausableInternalImpl = PausableComponent::InternalImpl<ContractState>;
    impl GuardInternalImpl = ReentrancyGuardComponent::InternalImpl<ContractState>;
    impl UpgradeableInternalImpl = UpgradeableComponent::InternalImpl<ContractState>;

    #[storage]
    struct Storage {
        asset: IERC20Dispatcher,
        config: Config,
        #[substorage(v0)]
        erc20: ERC20Component::Storage,
        #[substorage(v0)]
        ownable: OwnableComponent::Storage,
        #[substorage(v0)]
        roles: AccessControlComponent::Storage,
        #[substorage(v0)]
        src5: SRC5Component::Storage,
        #[substorage(v0)]
        pausable: PausableComponent::Storage,
        #[substorage(v0)]
        guard: ReentrancyGuardComponent::Storage,
        #[substorage(v0)]
        upgradeable: UpgradeableComponent::Storage,
    }

    #[derive(Drop, starknet::Event)]
    pub struct Deposited {
        #[key]
        pub owner: ContractAddress,
        pub assets: u256,
        pub shares: u256,
    }

    #[derive(Drop, starknet::Event)]
    pub struct Configured {
        pub config: Config,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {
        Deposited: Deposited,
        Configured: Configured,
        #[flat]
        ERC20Event: ERC20Component::Event,
        #[flat]
        OwnableEvent: OwnableComponent::Event,
        #[flat]
        RolesEvent: AccessControlComponent::Event,
        #[flat]
        SRC5Event: SRC5Component::Event,
        #[flat]
        PausableEvent: PausableComponent::Event,
        #[flat]
        GuardEvent: ReentrancyGuardComponent::Event,
        #[flat]
        UpgradeableEvent: UpgradeableComponent::Event,
    }

    #[constructor]
    fn constructor(ref self: ContractState, owner: ContractAddress, asset: ContractAddress) {
        self.erc20.initializer("Vault share", "vAST");
        self.ownable.initializer(owner);
        self.roles.initializer();
        self.roles._grant_role(DEFAULT_ADMIN_ROLE, owner);
        self.roles._grant_role(GUARDIAN, owner);
        self.asset.write(IERC20Dispatcher { contract_address: asset });
        self.config.write(Config { fee_bps: 0, cap: 1_000_000_000, treasury: owner });
    }

    #[abi(embed_v0)]
    impl VaultImpl of super::IVault<ContractState> {
        fn deposit(ref self: ContractState, assets: u256) -> u256 {
            self.pausable.assert_not_paused();
            self.guard.start();
            let owner = get_caller_address();
            let held = self.total_assets();
            assert(held + assets <= self.config.cap.read(), 'Over the cap');
            let supply = self.erc20.total_supply();
            let shares = if supply.is_zero() {
                assets
            } else {
                assets * supply / held
            };
            self.asset.read().transfer_from(owner, get_contract_address(), assets);
            self.erc20.mint(owner, shares);
            self.emit(Deposited { owner, assets, shares });
            self.guard.end();
            shares
        }

        fn withdraw(ref self: ContractState, shares: u256) -> u256 {
            self.guard.start();
            let owner = get_caller_address();
            let assets = shares * self.total_assets() / self.total_supply();
            self.erc20.burn(owner, shares);
            let paid = assets - self.take_fee(assets);
            self.asset.read().transfer(owner, paid);
            self.guard.end();
            paid
        }

        fn set_config(ref self: ContractState, config: Config) {
            self.ownable.assert_only_owner();
            assert!(config.fee_bps <= 1000, "A fee of {} basis points is too high", config.fee_bps);
            assert!(config.treasury.is_non_zero(), "The treasury is the zero address");
            self.config.write(config);
            self.emit(Configured { config });
        }

        fn config(self: @ContractState) -> Config {
            self.config.read()
        }

        fn total_assets(self: @ContractState) -> u256 {
            self.asset.read().balance_of(get_contract_address())
        }

        fn sweep(ref self: ContractState, tokens: Span<ContractAddress>) {
            self.ownable.assert_only_owner();
            for token in tokens {
                assert!(*token != self.asset.read().contract_address, "The asset cannot be swept");
                let stray = IERC20Dispatcher { contract_address: *token };
                stray
                    .transfer(
                        self.config.treasury.read(), stray.balance_of(get_contract_address()),
                    );
            }
        }

        fn pause(ref self: ContractState) {
            self.roles.assert_only_role(GUARDIAN);
            self.pausable.pause();
        }

        fn unpause(ref self: ContractState) {
            self.ownable.assert_only_owner();
            self.pausable.unpause();
        }
    }

    #[abi(embed_v0)]
    impl UpgradeableImpl of IUpgradeable<ContractState> {
        fn upgrade(ref self: ContractState, new_class_hash: ClassHash) {
            self.ownable.assert_only_owner();
            self.upgradeable.upgrade(new_class_hash);
        }
    }

    #[generate_trait]
    impl InternalImpl of InternalTrait {
        fn take_fee(ref self: ContractState, assets: u256) -> u256 {
            let config = self.config.read();
            let fee = assets * config.fee_bps.into() / 10_000;
            if fee.is_non_zero() {
                self.asset.read().transfer(config.treasury, fee);
            }
            fee
        }
    }
}
