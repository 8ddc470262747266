using System.Runtime.InteropServices;

namespace TailIndex.IO;

/// <summary>The clock of a time zone, with its summer time.</summary>
/// <param name="name">Such as Asia/Tokyo or +09:00.</param>
internal sealed class ZoneClock(string name)
{
    private readonly TimeZoneInfo? _zone = Find(name);

    // The offsets at the start and the end of each day met. Asking the zone takes longer than reading a row.
    private readonly Dictionary<double, (int Start, int End)> _days = [];

    public string Name => name;

    /// <summary>A zone that the system does not know keeps UTC.</summary>
    public bool IsKnown => _zone is not null;

    /// <summary>How many seconds the clock is ahead of UTC, at so many seconds since 1970.</summary>
    public int OffsetAt(double seconds)
    {
        double day = Math.Floor(seconds / Calendar.SecondsPerDay) * Calendar.SecondsPerDay;
        ref (int Start, int End) offsets = ref CollectionsMarshal.GetValueRefOrAddDefault(_days, day, out bool known);
        if (!known) offsets = (Ask(day), Ask(day + Calendar.SecondsPerDay));
        return offsets.Start == offsets.End ? offsets.Start : Ask(seconds);
    }

    private static TimeZoneInfo? Find(string name) =>
        DateText.TryParse($"00:00 {name}", out DateText time) && Math.Abs(time.Zone) <= 14 * 3600
            ? TimeZoneInfo.CreateCustomTimeZone(name, TimeSpan.FromSeconds(time.Zone), name, name)
            : TimeZoneInfo.TryFindSystemTimeZoneById(name, out TimeZoneInfo? zone) ? zone : null;

    private int Ask(double seconds) => _zone is not null && Calendar.InRange(seconds)
        ? (int)_zone.GetUtcOffset(DateTimeOffset.FromUnixTimeSeconds((long)Math.Floor(seconds))).TotalSeconds
        : 0;
}
