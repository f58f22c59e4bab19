using System.Runtime.CompilerServices;
using NatHist.Core.Numerics;
using NatHist.Methods.Effects.Models;

namespace NatHist.Methods.Effects.Cox;

/// <summary>Scaled Schoenfeld residuals β + d·V·(x − the risk set's mean), with d events in all and β's covariance V.</summary>
/// <remarks>There is one for each row with an event, latest first.</remarks>
internal sealed class ScaledResiduals : IDisposable
{
    private readonly Workspace _workspace = new();
    private readonly CoxModel _cox;
    private readonly RiskSums _sums;
    private readonly int[] _events;
    private readonly double[][] _loadings;

    // A risk set's mean is the first times S₁, less the second times E₁.
    private readonly ArraySegment<double> _ofAtRisk;
    private readonly ArraySegment<double> _ofFailing;

    public ScaledResiduals(CoxModel cox)
    {
        var (rows, fit) = (cox.Rows, cox.Fit);
        _cox = cox;
        _sums = cox.Sums(_workspace);
        _events = [.. Enumerable.Range(0, rows.Events.Length).Where(change => rows.Events[change] > 0)];
        Times = rows.Times.Take(rows.Slots.Take(_events));
        Counts = rows.Events.Take(_events);

        _ofAtRisk = _workspace.Zeros(rows.RowCount);
        _ofFailing = _workspace.Zeros(rows.RowCount);
        for (var slot = 0; slot < rows.RowCount; slot++)
        {
            var denominators = _sums.At(slot, cox.Likelihood.Ties);
            _ofAtRisk[slot] = denominators.Inverse / _sums.EventCounts[slot];
            _ofFailing[slot] = denominators.Shared / _sums.EventCounts[slot];
        }

        // d·V, from the axes of the fit's basis to the terms.
        var information = InformationFactor.Of(fit.Information)!;
        _loadings = Columns.Zeros(fit.Point.Length, fit.Point.Length);
        for (var axis = 0; axis < _loadings.Length; axis++)
        {
            _loadings[axis][axis] = Counts.Sum();
            _loadings[axis] = fit.Basis.ToCoefficients(information.Solve(_loadings[axis]));
        }
    }

    public double[] Times { get; }

    public double[] Counts { get; }

    /// <summary>Writes the residuals of one term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(int term, Span<double> residuals)
    {
        using var workspace = new Workspace();
        var rows = _cox.Rows;
        Span<double> column = workspace.Zeros(rows.Slots.Length);
        Span<double> atRisk = workspace.Zeros(rows.RowCount), failing = workspace.Zeros(rows.RowCount);
        Columns.Combine(rows.Predictors, Array.ConvertAll(_loadings, axis => axis[term]), column);
        _sums.FirstMoments(column, later: 0, atRisk, failing);
        VectorAlgebra.Multiply(atRisk, _ofAtRisk, atRisk);
        VectorAlgebra.Multiply(failing, _ofFailing, failing);
        var slope = _cox.Fit.Coefficients[term];
        for (var row = 0; row < _events.Length; row++)
        {
            var slot = rows.Slots[_events[row]];
            residuals[row] = slope + column[_events[row]] - (atRisk[slot] - failing[slot]);
        }
    }

    public void Dispose() => _workspace.Dispose();
}
