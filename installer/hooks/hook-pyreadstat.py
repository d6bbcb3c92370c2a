"""pyreadstat's compiled parts import modules that PyInstaller cannot see."""

from PyInstaller.utils.hooks import collect_submodules

hiddenimports = collect_submodules("pyreadstat")
