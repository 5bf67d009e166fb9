# An HR system, whose records can change without a word: docs/hr-sources.md.

== HR is read again before a scheduled deletion
hr
  1 Zoe Weber zoe@a.example end=2027-03-02
  2 Ben Kato ben@a.example end=2027-03-02
read
hr
  1 Zoe Weber zoe@a.example
  2 Ben Kato ben@a.example end=2027-03-02
until 2027-03-03 00:00
> account zoe@a.example: Zoe Weber; of 1

== A scheduled deletion goes ahead if HR does not answer within an hour
hr
  1 Zoe Weber zoe@a.example end=2027-03-02
read
hr down
until 2027-03-03 00:30
# Another message does not end the wait.
update 1 last=Weber
until 2027-03-03 00:59
> account zoe@a.example: Zoe Weber; of 1
> unfinished for 1: offboard, due by 2027-03-03 01:00:00Z
wait 1m
> no account

== A hire who falls through gets no account, until they come after all
set Scope department == "IT"
hr
  1 Zoe Weber zoe@a.example start=2027-03-03
  2 Ben Kato ben@a.example start=2027-03-03
  3 Lee Park lee@a.example start=2027-03-03
read
# Zoe is erased.
hr
  2 Ben Kato ben@a.example start=2027-03-03 end=2027-03-02 status=inactive
  3 Lee Park lee@a.example start=2027-03-03 department=Sales
until 2027-03-03 09:00
> review of 1, doubtful_record: take note; nothing changes until their record does
>   HR no longer has this hire, so no account was made.
hr
  1 Zoe Weber zoe@a.example start=2027-03-03 status=active
  2 Ben Kato ben@a.example start=2027-03-03 status=active
  3 Lee Park lee@a.example start=2027-03-03 status=active
read
> account ben@a.example: Ben Kato; of 2
> account lee@a.example: Lee Park; of 3
> account zoe@a.example: Zoe Weber; of 1

== A hire whose start has moved, or who ends on their first day, gets no account on it
hr
  1 Zoe Weber zoe@a.example start=2027-03-03
  2 Ben Kato ben@a.example start=2027-03-03
read
hr
  1 Zoe Weber zoe@a.example start=2027-07-01
  2 Ben Kato ben@a.example start=2027-03-03 end=2027-03-03 status=inactive
until 2027-03-03 09:00
> due for 1: onboard at 2027-07-01 00:00:00Z

== Someone who vanishes from HR is a review, and a contractor who was never in it is not
hr
  1 Zoe Weber zoe@a.example
  2 Ben Kato ben@a.example
read
onboard 3 Lee Park lee@a.example
hr
  2 Ben Kato ben@a.example
read
> account ben@a.example: Ben Kato; of 2
> account lee@a.example: Lee Park; of 3
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   HR no longer lists this person. They may have left, and be hidden from the HR credentials since.
reject
wait 1h
read
> account ben@a.example: Ben Kato; of 2
> account lee@a.example: Lee Park; of 3
> account zoe@a.example: Zoe Weber; of 1
hr
  1 Zoe Weber zoe@a.example
  2 Ben Kato ben@a.example
read
hr
  2 Ben Kato ben@a.example
read
approve
> account ben@a.example: Ben Kato; of 2
> account lee@a.example: Lee Park; of 3

== A webhook about someone who was erased removes nobody
hr
  1 Zoe Weber zoe@a.example
read
hr
  2 Ben Kato ben@a.example
read 1
> account zoe@a.example: Zoe Weber; of 1

== A contractor who goes on under a new id keeps their account
hr
  1 Zoe Weber zoe@a.example
read
hr
  1 Zoe Weber zoe@a.example end=2027-03-01
  77 Zoe Weber zoe@a.example start=2027-03-02
read
until 2027-03-02 03:00
read
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   This employment ends, and person 77 has the same name and address. If they are one person, keep the account and its roles with 'helixprov link 77 zoe@a.example'.
> dead letter of 77: conflict
hand 77 zoe@a.example
replay
read
> account zoe@a.example: Zoe Weber; of 77

== A new id that is entered after the end is noticed at midnight
hr
  1 Zoe Weber zoe@a.example end=2027-03-01
read
hr
  1 Zoe Weber zoe@a.example end=2027-03-01
  77 Zoe Weber zoe@a.example start=2027-03-02
until 2027-03-02 03:00
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   This employment ends, and person 77 has the same name and address. If they are one person, keep the account and its roles with 'helixprov link 77 zoe@a.example'.

== A former employee's webhook leaves the address to its new holder
account zweber Zoe Weber zoe@a.example
hr
  1 Zoe Weber zoe@a.example
  5 Zoe Weber zoe@a.example start=2012-01-02 end=2018-12-31 status=inactive
read 5
> account zweber: Zoe Weber, zoe@a.example; unlinked

== An unfinished record is a notice only in a read of everyone, and from the first day
hr
  1 Zoe Weber
  2 Ben Kato start=2027-06-01
read 1
> no account
read
> review of 1, doubtful_record: take note; nothing changes until their record does
>   HR's record was skipped: the person waits for a work address.
approve
wait 1d
read
> no account

== Revoked access ends at once, and no later read brings it back
hr
  1 Zoe Weber zoe@a.example status=active
read
settle
revoke 1
> no account
read 1
> no account
hr
  1 Zoe Weber zoe@a.example status=active end=2027-04-30
read
> no account

== An operator's offboard is not overruled by HR
hr
  1 Zoe Weber zoe@a.example status=active
read
settle
offboard 1
settle
read
> no account

== A revocation touches no account that it cannot tell is theirs
account zweber Zoe Weber zoe@a.example
hr
  1 Zoe Weber zoe@a.example
  5 Zoe Weber zoe@a.example
  6 Ben Kato
revoke 5
revoke 6
> account zweber: Zoe Weber, zoe@a.example; unlinked

== A revocation that is read after a rehire is passed over
hr
  1 Zoe Weber zoe@a.example start=2027-03-01
read
wait 1h
revoke 1 2h
> account zoe@a.example: Zoe Weber; of 1

== A scheduled step that another function meets still waits for HR
hr
  1 Zoe Weber zoe@a.example end=2027-03-01
read
hr
  1 Zoe Weber zoe@a.example
late update 1 last=Weber
pause
until 2027-03-02 00:00
deliver
resume
> account zoe@a.example: Zoe Weber; of 1
