"""A small corpus as data directories, and the arguments with which tts.sh calls ESPnet."""

import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest

from benchmarks.espnet_common import CONFIGS, quiet_espnet
from fujisaki_plugin.cli import main
from fujisaki_plugin.corpus.kaldi import read_entries

quiet_espnet()

# What ESPnet's run.pl, queue.pl and slurm.pl all do: each job's line goes through a shell.
DISPATCHER = """#!/usr/bin/env bash
while [[ $1 == --* ]]; do shift 2; done
range=${1#JOB=} log=$2
shift 2
line=
for word in "$@"; do [[ $word == *" "* ]] && line+="\\"$word\\" " || line+="$word "; done
for job in $(seq "${range%:*}" "${range#*:}"); do
    bash -c "${line//JOB/$job}" >"${log//JOB/$job}" 2>&1 || exit 1
done
"""


@pytest.fixture(scope="session")
def espnet():
    if find_spec("espnet2") is None:
        pytest.skip("needs ESPnet, which `make test` installs")


@pytest.fixture(scope="session")
def toy_config():
    return Path(__file__).parents[1] / "samples" / "espnet-config-v1.yaml"


@pytest.fixture(scope="session")
def recordings(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("speech") / "slt"
    folder.mkdir()
    for path in sorted((shared / "corpora/en_arctic/slt").iterdir())[:16]:
        shutil.copyfile(path, folder / path.name)
    return folder


@pytest.fixture(scope="session")
def prepared(recordings, tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    command = ["espnet", "prepare", recordings, "-o", folder, "--held-out", 1, "--jobs", 1]
    assert main(list(map(str, command))) == 0
    texts = (text for path in folder.glob("*/text") for _, text in read_entries(path))
    tokens = sorted({token for text in texts for token in text.split()})
    (folder / "tokens.txt").write_text("\n".join(["<blank>", "<unk>", *tokens, "<sos/eos>\n"]))
    return folder


@pytest.fixture(scope="session")
def copy_data(prepared):
    """Makes a copy with sounds of its own, which a test may spoil."""

    def into(folder):
        copy = shutil.copytree(prepared, folder / "data")
        for listed in copy.glob("*/wav.scp"):
            listed.write_text(listed.read_text().replace(str(prepared), str(copy)))
        return copy

    return into


@pytest.fixture
def data(copy_data, tmp_path):
    return copy_data(tmp_path)


@pytest.fixture
def fujisaki(capsys):
    """Runs `fujisaki espnet ...`, and returns the exit status and what it said."""

    def run(*arguments):
        jobs = ["--jobs", "1"] if arguments[0] in ("prepare", "select", "dump") else []
        status = main(["espnet", *map(str, arguments), *jobs])
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def dispatcher(tmp_path):
    path = tmp_path / "dispatch"
    path.write_text(DISPATCHER)
    path.chmod(0o755)
    return path


@pytest.fixture(scope="session")
def tts_sh():
    return TtsSh


class TtsSh:
    """The arguments of its statistics, training and decoding stages."""

    def __init__(self, data, config, work, *, train="train", durations=True):
        self.data, self.config, self.durations = data, config, durations
        self.stats, self.exp = work / "stats", work / "exp"
        self.sets = {"train": data / train, "valid": data / "dev"}

    def _shared(self):
        words = ["--use_preprocessor", "true", "--token_type", "phn"]
        words += ["--token_list", self.data / "tokens.txt", "--non_linguistic_symbols", "none"]
        words += ["--cleaner", "none", "--g2p", "none", "--config", self.config]
        words += ["--feats_extract", "fbank"]
        for kind, own in (
            ("feats", "win_length=null fmin=80 fmax=7600 n_mels=80"),
            ("pitch", "f0max=400 f0min=80"),
            ("energy", "win_length=null"),
        ):
            for setting in f"fs=16000 n_fft=1024 hop_length=256 {own}".split():
                words += [f"--{kind}_extract_conf", setting]
        lists = ["text,text,text", "wav.scp,speech,sound"]
        lists += ["durations,durations,text_int"] * self.durations
        for part, folder in self.sets.items():
            for listed in lists:
                words += [f"--{part}_data_path_and_name_and_type", folder / listed]
        return words

    def statistics(self, dump=False):
        words = ["--collect_stats", "true", "--write_collected_feats", str(dump).lower()]
        for name in ("normalize", "pitch_normalize", "energy_normalize"):
            words += [f"--{name}", "none"]
        for part, folder in self.sets.items():
            words += [f"--{part}_shape_file", folder / "wav.scp"]
        words += ["--output_dir", self.stats / "logdir/stats.1"]
        return list(map(str, words + self._shared()))

    def aggregation(self):
        return ["--input_dir", str(self.stats / "logdir/stats.1"), "--output_dir", str(self.stats)]

    def training(self):
        words = ["--normalize", "global_mvn", "--resume", "true", "--output_dir", self.exp]
        words += ["--fold_length", "150", "--fold_length", "204800"]
        for name, kind in (("", "feats"), ("pitch_", "pitch"), ("energy_", "energy")):
            words += [f"--{name}normalize_conf", f"stats_file={self.stats}/train/{kind}_stats.npz"]
        for part in self.sets:
            for shape in ("text_shape", "speech_shape"):
                words += [f"--{part}_shape_file", self.stats / part / shape]
            if (dump := self.stats / part / "collect_feats/pitch.scp").exists():
                words += [f"--{part}_data_path_and_name_and_type", f"{dump},pitch,npy"]
        words += ["--ngpu", "0", "--multiprocessing_distributed", "True"]
        return list(map(str, words + self._shared()))

    def decoding(self, output):
        folder = self.data / "eval"
        words = ["--ngpu", "0", "--key_file", folder / "text", "--vocoder_file", "none"]
        for listed in ("text,text,text", "wav.scp,speech,sound", "durations,durations,text_int"):
            words += ["--data_path_and_name_and_type", folder / listed]
        words += ["--model_file", self.exp / "latest.pth", "--output_dir", output]
        return list(map(str, [*words, "--train_config", self.exp / "config.yaml"]))


@pytest.fixture(scope="session")
def toy_jets(tmp_path_factory):
    """The recipe's JETS config, with the smallest networks."""
    import yaml

    config = yaml.safe_load((CONFIGS / "train_jets.yaml").read_text())
    generator = {"adim": 16, "elayers": 1, "eunits": 16, "dlayers": 1, "dunits": 16}
    generator |= {f"{name}_predictor_chans": 8 for name in ("duration", "pitch", "energy")}
    generator |= {"generator_channels": 16, "segment_size": 8}
    generator |= {"generator_resblock_kernel_sizes": [3], "generator_resblock_dilations": [[1]]}
    config["tts_conf"] = {
        "sampling_rate": 16000,
        "generator_params": generator,
        "discriminator_type": "hifigan_period_discriminator",
        "discriminator_params": {"channels": 2, "max_downsample_channels": 4},
    }
    config |= {"max_epoch": 1, "batch_size": 3, "num_workers": 0, "keep_nbest_models": 1}
    config |= {"num_att_plot": 0, "use_matplotlib": False, "use_tensorboard": False}
    path = tmp_path_factory.mktemp("jets") / "jets.yaml"
    path.write_text(yaml.safe_dump(config))
    return path
