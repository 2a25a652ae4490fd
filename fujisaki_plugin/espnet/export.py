"""A trained model as stock ESPnet can load it."""

import shutil
from pathlib import Path

from ..formats.atomic import refuse_overwrite, replacing, write_text
from ..model.errors import FujisakiError, OptionError
from ..model.units import PathLike
from .settings import DIO_OPTIONS, NAME, read_config


def export_model(
    model_file: PathLike, output: PathLike, *, train_config: PathLike | None = None
) -> Path:
    """Copy a model, its config and its statistics into the folder `output`.

    The extractor has no weights and no part in synthesis, so the config names Dio in its place
    and the sound stays the same. By default the config is the `config.yaml` beside the model.
    Returns the path of the new model file.
    """
    model, folder = Path(model_file), Path(output).resolve()
    if not model.is_file():
        raise OptionError("is no file; name a model, such as exp/tts_train/latest.pth", model)
    source = Path(train_config or model.parent / "config.yaml")
    config = read_config(source)
    import yaml

    if config.get("pitch_extract") == NAME:
        conf = config.get("pitch_extract_conf") or {}
        conf = {name: conf[name] for name in DIO_OPTIONS if conf.get(name) is not None}
        conf |= {name: round(conf[name]) for name in ("f0min", "f0max") if name in conf}
        if conf.get("use_token_averaged_f0", True):  # Dio has no default for it
            conf.setdefault("reduction_factor", 1)
        config |= {"pitch_extract": "dio", "pitch_extract_conf": conf}
    copies = {folder / model.name: model}
    for name in ("normalize", "pitch_normalize", "energy_normalize"):
        conf = config.get(f"{name}_conf") or {}
        if config.get(name) and conf.get("stats_file"):
            copy = folder / f"{name}_stats.npz"
            copies[copy], conf["stats_file"] = _find(conf["stats_file"], source), str(copy)
    if symbols := config.get("non_linguistic_symbols"):
        copy = folder / "nlsyms.txt"
        copies[copy], config["non_linguistic_symbols"] = _find(symbols, source), str(copy)
    for target in (folder / "config.yaml", *copies):
        refuse_overwrite(target, [source, *copies.values()])
    for target, original in copies.items():
        with replacing(target) as partial:
            shutil.copyfile(original, partial)
    write_text(folder / "config.yaml", yaml.safe_dump(config, allow_unicode=True, sort_keys=False))
    return folder / model.name


def _find(name: str, config: Path) -> Path:
    """A config's paths start in the recipe's folder, which lies above it."""
    for home in (Path(), *config.resolve().parents):
        if (home / name).is_file():
            return home / name
    raise FujisakiError(
        f"it names {name}, which is not there; run from the recipe's folder", config
    )
