using NatHist.Methods.Survival.Data;

namespace NatHist.Methods.Survival.Excess;

/// <summary>The yearly hazards of one stratum in one period. Each holds from its age up to the next, and the last for ever.</summary>
[GenerateSerializer, Immutable]
internal sealed record AgeBands(double[] Ages, double[] Rates)
{
    public int BandOf(double age) => Math.Max(0, Ages.CountUpTo(age) - 1);
}

/// <summary>The life table of one stratum, such as women. Each period holds from its year up to the next.</summary>
[GenerateSerializer, Immutable]
internal sealed record PopulationRates(double[] Years, AgeBands[] Periods)
{
    /// <summary>Added to ages and years, so that a birthday falls in the new band whatever the rounding.</summary>
    public const double Nudge = 1e-9;

    public int PeriodOf(double year) => Math.Max(0, Years.CountUpTo(year) - 1);
}

/// <summary>Follows one subject through a life table, from band to band.</summary>
internal struct LifeLine
{
    private readonly PopulationRates _rates;
    private readonly double _age;
    private readonly double _year;
    private int _period;
    private int _band;

    /// <param name="age">At time 0, as is the year.</param>
    public LifeLine(PopulationRates rates, double age, double year, double entry)
    {
        _rates = rates;
        _age = age + PopulationRates.Nudge;
        _year = year + PopulationRates.Nudge;
        Time = entry;
        _period = rates.PeriodOf(_year + entry);
        _band = Bands.BandOf(_age + entry);
    }

    /// <summary>When the present rate began.</summary>
    public double Time { get; private set; }

    public readonly double Rate => Bands.Rates[_band];

    public readonly bool IsBelowTable => _age + Time < Bands.Ages[0];

    public readonly AgeBands Bands => _rates.Periods[_period];

    /// <summary>Moves to the next band of age or year, if that begins before the exit.</summary>
    public bool Advance(double exit)
    {
        var nextAge = _band + 1 < Bands.Ages.Length ? Bands.Ages[_band + 1] - _age : double.PositiveInfinity;
        var nextYear = _period + 1 < _rates.Years.Length ? _rates.Years[_period + 1] - _year : double.PositiveInfinity;
        if (Math.Min(nextAge, nextYear) >= exit)
        {
            return false;
        }

        Time = Math.Max(Time, Math.Min(nextAge, nextYear));
        if (nextAge <= nextYear)
        {
            _band++;
        }
        else
        {
            _period++;
            _band = Bands.BandOf(_age + Time);
        }

        return true;
    }
}
