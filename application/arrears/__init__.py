"""Claims that go unpaid: reminders, holds, instalment agreements, waivers and write-offs."""
