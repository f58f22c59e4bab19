using NatHist.Core.Options;

namespace NatHist.Methods.Sparsity.Fit;

internal sealed record FitOptions : SizeLawOptions
{
    [Option("Column of the sizes of the groups, each with the sampled person in it.", "COLUMN", NamesColumns = true)]
    public string Size { get; init; } = "size";

    [Option("Size of the sample. With --sum, it stands in for DATA.", "N", AtLeast = 1, AtMost = SparsityLimits.LargestSum)]
    public long? N { get; init; }

    [Option("Sum of the sampled sizes.", "S", AtLeast = 0, AtMost = SparsityLimits.LargestSum)]
    public long? Sum { get; init; }

    [Option("Test whether the sparsity has this value.", "MU", Above = 0, Below = 1)]
    public double? Null { get; init; }

    [Option("The uniform number of the randomised interval. By default the seed gives it.", "U", AtLeast = 0, AtMost = 1)]
    public double? Uniform { get; init; }

    [Option("Move the exact, mid-p and randomised limits inward to multiples of this step.", "STEP", AtLeast = 1e-6, Below = 1)]
    public double? Grid { get; init; }
}
