using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Mixture;

/// <summary>Classes whose densities are known, so that only their shares are fitted. Each column is a class's log-density.</summary>
[GenerateSerializer, Immutable]
internal sealed record KnownMixture(ClassShares Shares) : MixtureModel
{
    protected override ClassShares SharesOfClasses => Shares;

    /// <summary>Only the rows at hand are known. In a sharded table, a failure shows as singular information instead.</summary>
    public override Patterns? PossibleRows(Patterns rows, RandomStream random) => rows.RowCount <= rows.ShardSize ? rows : null;

    public override IEnumerable<TermEstimate> Terms(double[] point) => Shares.Terms(point);

    protected override ParameterSpace LayOut() => new([.. Shares.Simplices]);

    protected override void AddLogDensities(Patterns rows, IndexRange block, int latent, double[] point, Span<double> logs) =>
        VectorAlgebra.AddMultiple(logs, 1, rows.Columns[latent].AsSpan(block.Start));
}
