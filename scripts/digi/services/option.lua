-- Another name for digi.setting, for the copies that sysops have made of built-in add-ons.
return require "digi.setting"
