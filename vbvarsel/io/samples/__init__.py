"""Tables about the samples, such as labels and clinical data, and how their ids are matched."""
