//! The macro that makes the requests and the configurations of one list of options.

/// Makes `HardwareOptions`, `Settings` and each configuration from one list of options.
///
/// An option is `name: Request => field: Value = rule;`. Its doc comment and `arg` make it a field of
/// `HardwareOptions`. One without those is a stream option, whose parser the software codec shares.
macro_rules! options {
    ($(
        $(#[$about:meta])*
        $config:ident for $scope:literal { $($own:tt)* }
        options {
            $(
                $($(#[doc = $meaning:literal])+ #[arg($($arg:tt)*)])?
                $name:ident: $request:ty => $field:ident: $value:ty = $rule:expr;
            )+
        }
    )+) => {
        /// The options that shape the hardware. `None` takes the default.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::Args)]
        #[command(next_help_heading = "Core", about = None, long_about = None)]
        #[non_exhaustive]
        pub struct HardwareOptions {
            /// Which core
            #[arg(long, value_enum, default_value_t)]
            pub core: CoreChoice,
            /// The core's ports
            #[arg(long, value_enum, default_value_t)]
            pub bus: Bus,
            $($($(
                $(#[doc = $meaning])+
                #[arg($($arg)*, help = rules::$name().help($scope, concat!($($meaning),+)))]
                pub $name: $request,
            )?)+)+
        }

        /// A request for a design: the hardware's options and the stream's. Its text is the command's options.
        #[derive(Clone, Copy, Debug, Default)]
        pub struct Settings {
            pub core: CoreChoice,
            pub bus: Bus,
            $($(pub $name: $request,)+)+
        }

        impl From<HardwareOptions> for Settings {
            #[allow(unused_doc_comments, reason = "they mark the fields that both have")]
            fn from(options: HardwareOptions) -> Settings {
                Settings {
                    core: options.core,
                    bus: options.bus,
                    $($($($(#[doc = $meaning])+ $name: options.$name,)?)+)+
                    ..Settings::default()
                }
            }
        }

        mod rules {
            use super::*;

            $($(pub fn $name() -> Rule<$config, $value> {
                $rule
            })+)+
        }

        $(
            $(#[$about])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub struct $config {
                $($own)*
                $(pub $field: $value,)+
            }

            impl $config {
                /// Fills in each option, from `settings` or with its default.
                pub(super) fn resolve(mut self, settings: &Settings) -> Result<Self, ConfigError> {
                    $(self.$field = Request::<$value>::given(settings.$name).unwrap_or_default();)+
                    $(self.$field = rules::$name().resolve(&self, settings.$name.given()).map_err(
                        |reason| ConfigError { option: flag_of(stringify!($name)), reason },
                    )?;)+
                    Ok(self)
                }

                /// The text of each option of this kind that `settings` gives.
                pub fn given_in(settings: &Settings) -> Vec<String> {
                    let all = [$(Request::<$value>::given(settings.$name)
                        .map(|value| rules::$name().text(stringify!($name), value)),)+];
                    all.into_iter().flatten().collect()
                }

                /// Adds the options that give this configuration to `settings`.
                pub(super) fn state(&self, settings: &mut Settings) {
                    $(settings.$name = Request::of(rules::$name().if_stated(self, self.$field));)+
                }
            }
        )+
    };
}
pub(super) use options;
