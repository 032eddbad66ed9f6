"""Every warning, by its stable code. `{}` stands for the plants, zones or cells concerned."""

from gridwright._checks.texts import dataset, folder, result

WARNING_TEXTS = folder.TEXTS | dataset.TEXTS | result.TEXTS
